- case: "2. Cambridge filed a late charge, 2.4.1(B)(4)"
  issuer: cambridge
  start: 2025-02-10
  events: &in-parts
    - {day: 2025-03-10, bill: 10000.00}
    - {day: 2025-04-10, pay: 6000.00}
    - {day: 2025-04-25, pay: 2500.00}
    - {day: 2025-05-27, pay: 1500.00}
  expect: {due: 2025-04-10, late_charges: 31.69}

- case: "2. Albion filed none, sheet 293"
  issuer: albion
  start: 2025-02-10
  events: *in-parts
  expect: {late_charges: 0.00}

- case: "3. Withheld, and the company wins, 2.4.1(B)(5)"
  issuer: cambridge
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 3200.00}
    - {day: 2025-06-09, dispute: 3200.00}
    - {day: 2025-08-12, grant: 0}
    - {day: 2025-08-19, pay: 3200.00}
  expect: {due: 2025-06-10, late_charges: 56.55}

- case: "3. Withheld, and the customer wins, 2.4.1(B)(5)"
  issuer: cambridge
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 3200.00}
    - {day: 2025-07-15, dispute: 3200.00}
    - {day: 2025-08-12, grant: 3200.00}
  expect: {late_charges: 0.00, balance: 0.00}

- case: "3. Paid on time, and the customer wins, 2.4.1(B)(5)"
  issuer: cambridge
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 3200.00}
    - {day: 2025-06-09, pay: 3200.00}
    - {day: 2025-08-01, dispute: 3200.00}
    - {day: 2025-09-30, grant: 3200.00, refund: yes}
  expect: {refund_interest: 96.73}

- case: "3. Paid late, and the customer wins, 2.4.1(B)(5)"
  issuer: cambridge
  start: 2025-04-10
  events:
    - {day: 2025-05-10, bill: 3200.00}
    - {day: 2025-07-01, pay: 3200.00}
    - {day: 2025-08-01, dispute: 3200.00}
    - {day: 2025-09-30, grant: 3200.00, refund: yes}
  expect: {refund_interest: 86.16, late_charges: 0.00}

- case: "4. Deposit, 2.4.1(A)"
  issuer: custer
  start: 2025-03-03
  events:
    - {day: 2025-03-03, deposit: 8500.01, estimate: 4250.00, refused: "room for a deposit of $8,500.00"}
    - {day: 2025-03-03, deposit: 8500.00, estimate: 4250.00}
    - {day: 2026-03-03, return: refund}
  expect: {deposit_interest: 955.82, deposit_returned: 9455.82}
