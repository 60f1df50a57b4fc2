# The price list prints no example. These are worked by hand from page 29, at 0.000329 a day.
- case: "Half of a withheld claim is granted, 2.4.1(B)(2)"
  start: 2026-01-10
  events:
    - &bill {day: 2026-02-10, bill: 3000.00}
    - {day: 2026-03-12, dispute: 2000.00}
    - {day: 2026-03-13, pay: 1000.00}
    - {day: 2026-04-20, grant: 1000.00}
    - {day: 2026-04-26, pay: 1000.00}
  # 1,000 x (1.000329^30 - 1) = 9.917
  expect: {due: 2026-03-13, reply_by: 2026-04-02, end_of_grace: 2026-03-27, late_charges: 9.92, balance: 9.92}

- case: "Claimed within six months: interest from payment, 2.4.1(B)(2)"
  start: 2026-01-10
  events: [*bill, &paid {day: 2026-03-01, pay: 3000.00}, {day: 2026-09-13, dispute: 1000.00}, {day: 2026-09-17, grant: 1000.00}]
  # 1,000 x (1.000329^200 - 1) = 68.002
  expect: {refund_interest: 68.00}

- case: "Claimed later: interest from the claim, 2.4.1(B)(2)"
  start: 2026-01-10
  events: [*bill, *paid, {day: 2026-09-14, dispute: 1000.00}, {day: 2026-09-17, grant: 1000.00}]
  # 1,000 x (1.000329^3 - 1) = 0.987
  expect: {refund_interest: 0.99}
