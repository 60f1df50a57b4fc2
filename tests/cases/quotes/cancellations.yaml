# `quote cancellation`. Each row is the value of the last flag, then the charge.
- case: united 10c, section 5.2.4.B, with the days around it
  quote: cancellation --tariff united --charges 1680.16 --ordered 2026-03-05 --service-date 2026-03-24 --cancelled
  gives: {2026-03-04: "0.00", 2026-03-05: "84.01", 2026-03-16: "1008.10", 2026-04-24: "1680.16"}
- case: united 10d, section 5.2.4.B
  quote: cancellation --tariff united --charges 1680.16 --ordered 2026-03-05 --cancelled 2026-03-16 --service-date
  gives: {2026-04-03: "672.06"}
- case: sprint, section 5.2.4(D), free when the company is over 30 days late
  quote: cancellation --tariff sprint --charges 520 --ordered 2026-03-01 --service-date 2026-03-10 --company-late --cancelled
  gives: {2026-03-03: "156.00", 2026-04-09: "520.00", 2026-04-10: "0.00"}
- case: ctc 13, section 5.6
  quote: cancellation --tariff ctc --charges 259.21 --ordered 2026-01-12 --service-date 2026-02-10 --cancelled 2026-01-28 --cost
  gives: {750: "259.21", 0: "0.00"}
- case: irec 13, section 4.6.2
  quote: cancellation --tariff irec --charges 478 --ordered 2025-08-15 --service-date 2025-09-15 --cancelled 2025-09-01 --cost
  gives: {305: "305.00", 900: "478.00"}
- case: lumen 12, section 5.2.2
  quote: cancellation --tariff lumen --charges 2800 --ordered 2025-09-30 --service-date 2025-11-14 --cancelled 2025-11-06 --cost
  gives: {900: "900.00", 3400: "2800.00"}
- case: lumen 12, section 5.2.2, a day after the last day for notice
  quote: cancellation --tariff lumen --charges 2800 --ordered 2025-09-30 --service-date 2025-11-14 --cost 900 --cancelled
  gives: {2025-11-07: "2800.00"}
