- case: "2. Late payment in parts, 2.4.1.B.4"
  start: 2026-01-10
  events:
    - {day: 2026-02-10, bill: 12000.00}
    - {day: 2026-03-10, pay: 4000.00}
    - {day: 2026-03-25, pay: 5000.00}
    - {day: 2026-04-24, pay: 3000.00}
  expect: {due: 2026-03-10, late_charges: 125.12}

- case: "3a. Timely notice and payment earn ten working days, 2.4.1.B.5-6"
  start: 2025-09-05
  events:
    - &bill {day: 2025-10-05, bill: 3500.00}
    - {day: 2025-11-03, dispute: 2500.00}
    - {day: 2025-11-05, pay: 1000.00}
    - {day: 2025-12-20, grant: 0}
    - {day: 2026-01-15, pay: 2500.00}
  expect: {due: 2025-11-05, reply_by: 2025-11-25, end_of_grace: 2025-11-20, late_charges: 83.95}

- case: "3b. The undisputed part was late, so there is no grace, 2.4.1.B.5"
  start: 2025-09-05
  events:
    - *bill
    - {day: 2025-11-03, dispute: 2500.00}
    - {day: 2025-11-06, pay: 1000.00}
    - {day: 2025-12-20, grant: 0}
    - {day: 2026-01-15, pay: 2500.00}
  # 106.92 on the contested part, and one day on the rest: 1,000 x 0.00059 = 0.59.
  expect: {end_of_grace: 2025-11-05, late_charges: 107.51}

- case: "3c. Paid in full, and the customer wins, 2.4.1.B.5"
  start: 2025-09-05
  events:
    - *bill
    - &paid {day: 2025-11-05, pay: 3500.00}
    - {day: 2026-02-02, dispute: 2500.00}
    - {day: 2026-03-16, grant: 2500.00, refund: yes}
  expect: {last_day_to_claim: 2026-05-05, refund_interest: 62.71, refunded: 2562.71}

- case: "A claim of overbilling is barred after six months, 2.4.1.B.6"
  start: 2025-09-05
  events:
    - *bill
    - *paid
    - {day: 2026-05-05, dispute: 100.00}
    - {day: 2026-05-06, dispute: 2400.00, refused: "after 2026-05-05 (Original Sheet 2-29"}
  expect: {last_day_to_claim: 2026-05-05}

- case: "14. Deposit, 2.4.1.A"
  start: 2024-09-10
  federal: {2025-01-01: {deposit-interest: 4.5}, 2026-01-01: {deposit-interest: 4.0}}
  events:
    - {day: 2024-10-10, bill: 4100.00}
    - {day: 2024-11-10, bill: 3900.00}
    - {day: 2024-12-10, bill: 4600.00}
    - {day: 2024-12-20, demand: late, pay_by: 2025-01-02}
    - {day: 2025-01-01, deposit: 8400.00}
    - {day: 2026-04-01, return: credit}
  expect: {demanded: 8400.00, deposit_interest: 464.58, deposit_returned: 8864.58}
