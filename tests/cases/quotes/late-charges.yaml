- case: ctc 2, section 2.4.1(B)(3)(b)
  quote: interest --tariff ctc --amount 5000 --due 2025-03-14 --paid
  gives: {"2025-03-01": "0.00", "2025-03-14": "0.00", "2025-04-03": "49.55"}
- case: irec 2, the tariff's own factor, section 2.4.1(B)(4)
  quote: interest --tariff irec --amount 2500 --due 2025-04-10 --paid
  gives: {"2025-04-25": "10.97"}
- case: irec 2, by issuing carrier, sheets 293 and 302
  quote: interest --tariff irec --amount 1500 --due 2025-04-10 --paid 2025-05-27 --issuer
  gives: {cambridge: "20.72", albion: "0.00"}
- case: lumen 2, section 2.4.1.C.2.b
  quote: interest --tariff lumen --amount 2500 --due 2025-03-14 --paid
  gives: {"2025-04-28": "46.20"}
- case: united 2, section 2.4.1.B.4
  quote: interest --tariff united --amount 3000 --due 2026-03-10 --paid
  gives: {"2026-04-24": "80.69"}
