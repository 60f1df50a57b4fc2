- case: "2. Late charge with part payments, 2.4.1(B)(3)(b)"
  start: 2025-01-15
  events:
    - {day: 2025-02-15, bill: 12000.00}
    - {day: 2025-03-14, pay: 4000.00}
    - {day: 2025-04-03, pay: 5000.00}
    - {day: 2025-04-28, pay: 3000.00}
  expect: {due: 2025-03-14, late_charges: 116.85}

- case: "3. Withheld, and the company wins, 2.4.1(B)(3)(c)"
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 9000.00}
    - {day: 2025-06-10, pay: 6500.00}
    - {day: 2025-06-10, dispute: 2500.00}
    - {day: 2025-08-19, grant: 0}
    - {day: 2025-08-19, pay: 2500.00}
  expect: {due: 2025-06-10, late_charges: 75.06}

- case: "3. Withheld, and the customer wins, 2.4.1(B)(3)(c)"
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 9000.00}
    - {day: 2025-06-10, pay: 6500.00}
    - {day: 2025-06-10, dispute: 2500.00}
    - {day: 2025-08-19, grant: 2500.00, refund: yes}
  expect: {late_charges: 0.00, refund_interest: 0.00, refunded: 0.00, balance: 0.00}

- case: "3. Paid in full, and the customer wins, 2.4.1(B)(3)(c)"
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 9000.00}
    - {day: 2025-06-05, pay: 9000.00}
    - {day: 2025-07-01, dispute: 2500.00}
    - {day: 2025-08-19, grant: 2500.00, refund: yes}
  expect: {refunded: 2575.06, balance: 0.00}

- case: "3. A charge of 2024-03-11 is recovered on 2026-03-10 and one of 2024-03-09 is not, sheet 45"
  start: 2024-02-10
  events:
    - {day: 2024-03-09, unbilled: 40.00}
    - {day: 2024-03-11, unbilled: 700.00}
    - {day: 2026-03-10, first_run: yes}
  expect: {charges: 700.00}

- case: "4. Deposit, 2.4.1(A)"
  start: 2025-03-03
  events:
    - {day: 2025-03-03, deposit: 3000.01, estimate: 1500.00, refused: "room for a deposit of $3,000.00"}
    - {day: 2025-03-03, deposit: 3000.00, estimate: 1500.00}
    - {day: 2026-03-03, return: refund}
  expect: {returnable_from: 2026-03-03, deposit_returned: 3591.49, balance: 0.00}

# $1,234.56 × 1,500 ÷ 48,000 = $38.58.
- case: "Coin revenue is paid less its shortage, 45 days on, 3.6"
  start: 2026-01-01
  events: [{day: 2026-01-31, coins: 1234.56, yearly_shortage: 1500.00, yearly_revenue: 48000.00}]
  expect: {coins_paid: 1195.98, coins_due: 2026-03-17}

- case: "No installments and no guarantor, 2.4.1(A)"
  start: 2026-01-01
  events:
    - {day: 2026-01-05, demand: no-credit, estimate: 500.00, pay_by: 2026-02-01, installments: 2, refused: in installments}
    - {day: 2026-01-09, guarantee: 600.00, since: 2020-01-10, refused: takes no guarantee}
  expect: {orders_refused_from: None}
