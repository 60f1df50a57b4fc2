- case: ctc 1, section 2.4.1(B)(3)(a)
  quote: due --tariff ctc --bill-date
  gives:
    "2025-02-15": "2025-03-14"
    "2025-09-12": "2025-10-14"
    "2025-10-11": "2025-11-10"
    "2025-08-01": "2025-09-02"
    "2025-12-19": "2026-01-19"
    "2026-06-04": "2026-07-02"
- case: irec 1, section 2.4.1(B)(3)
  quote: due --tariff irec --bill-date
  gives:
    "2025-06-04": "2025-07-03"
    "2025-08-01": "2025-09-02"
    "2025-10-11": "2025-11-11"
    "2025-10-15": "2025-11-14"
    "2025-12-18": "2026-01-20"
    "2026-06-04": "2026-07-02"
- case: lumen 1, section 2.4.1.C.2.a
  quote: due --tariff lumen --bill-date
  gives:
    "2025-02-15": "2025-03-14"
    "2025-05-15": "2025-06-16"
    "2025-09-12": "2025-10-14"
    "2025-10-11": "2025-11-10"
    "2025-12-01": "2025-12-31"
    "2025-12-19": "2026-01-19"
    "2026-01-31": "2026-02-27"
    "2026-06-04": "2026-07-02"
- case: united 1, section 2.4.1.B.3
  quote: due --tariff united --bill-date
  gives:
    "2026-02-10": "2026-03-10"
    "2025-10-01": "2025-10-31"
    "2025-07-31": "2025-09-02"
    "2026-10-10": "2026-11-09"
    "2026-10-11": "2026-11-11"
    "2026-05-19": "2026-06-19"
    "2026-01-30": "2026-02-27"
    "2026-06-04": "2026-07-02"  # July 4 is a Saturday, and is observed on the Friday.
    "2026-06-03": "2026-07-02"
- case: sprint words its holidays as united does, section 2.4.1(B)(2)
  quote: due --tariff sprint --bill-date
  gives: {"2026-06-03": "2026-07-02", "2027-06-04": "2027-07-06"}
- case: united 1, mailed late, section 2.4.1.B.3
  quote: due --tariff united --bill-date 2026-04-22 --mailed
  gives: {"2026-04-29": "2026-05-22", "2026-05-02": "2026-05-26"}
- case: ctc, mailed on or after its due date, so the term runs from mailing
  quote: due --tariff ctc --bill-date 2026-02-10 --mailed
  gives: {"2026-03-09": "2026-03-10", "2026-03-10": "2026-04-10"}
