- case: "2. Late penalty on part payments, 2.4.1.C.2.b"
  start: 2025-01-15
  events: &in-parts
    - {day: 2025-02-15, bill: 10000.00}
    - {day: 2025-03-14, pay: 3500.00}
    - {day: 2025-03-24, pay: 4000.00}
    - {day: 2025-04-28, pay: 2500.00}
  expect: {due: 2025-03-14, late_charges: 62.51}

- case: "2. Under a legal maximum of 0.0003 a day, 2.4.1.C.2.b"
  start: 2025-01-15
  legal_maximum: 10.95
  events: *in-parts
  expect: {late_charges: 45.99}

- case: "3a. Claimed on day 90, credited on a bill, 2.4.1.C.2.c"
  start: 2025-02-10
  events:
    - &bill {day: 2025-03-10, bill: 5000.00}
    - &paid {day: 2025-04-08, pay: 5000.00}
    - {day: 2025-07-09, dispute: 5000.00}
    - {day: 2025-08-05, grant: 5000.00}
  expect: {due: 2025-04-10, last_day_to_claim: 2025-07-09, refund_interest: 325.52}

- case: "3b. Claimed on day 91, 2.4.1.C.2.c"
  start: 2025-02-10
  events: [*bill, *paid, {day: 2025-07-10, dispute: 5000.00}, {day: 2025-08-05, grant: 5000.00}]
  expect: {refund_interest: 127.75}

- case: "3c. Claimed on day 90, refunded by wire, 2.4.1.C.2.c"
  start: 2025-02-10
  events: [*bill, *paid, {day: 2025-07-09, dispute: 5000.00}, {day: 2025-08-05, grant: 5000.00, refund: yes}]
  expect: {refund_interest: 248.07, balance: 0.00}

- case: "3d. Withheld and lost, 2.4.1.C.2.c"
  start: 2025-02-10
  events: [*bill, {day: 2025-04-08, dispute: 5000.00}, {day: 2025-08-01, grant: 0}, {day: 2025-08-05, pay: 5000.00}]
  expect: {late_charges: 243.80}

- case: "3e. Withheld and won, 2.4.1.C.2.c"
  start: 2025-02-10
  events: [*bill, {day: 2025-04-08, dispute: 5000.00}, {day: 2025-08-01, grant: 5000.00}]
  expect: {late_charges: 0.00, refund_interest: 0.00, balance: 0.00}

- case: "14. One warning calls for no deposit and two do, 2.4.1.A"
  start: 2024-12-15
  events:
    - {day: 2025-01-15, bill: 7250.00}
    - {day: 2025-02-20, notice: yes}
    - {day: 2025-02-21, pay: 7250.00}
    - {day: 2025-03-15, bill: 7250.00}
    - {day: 2025-04-20, demand: late, estimate: 7250.00, refused: "asks for 2 notices"}
    - {day: 2025-04-21, notice: yes}
    - {day: 2025-06-02, demand: late, estimate: 7250.00}
  expect: {demanded: 14500.00, deposit_due: 2025-06-16}

- case: "14. Misrepresented credit, with oral notice, 2.4.1.A"
  start: 2025-04-15
  events: [{day: 2025-06-02, demand: misrepresented-told, estimate: 7250.00}]
  expect: {deposit_due: 2025-06-07}

- case: "14. Misrepresented credit, with mailed notice only, 2.4.1.A"
  start: 2025-04-15
  events: [{day: 2025-06-02, demand: misrepresented, estimate: 7250.00}]
  expect: {deposit_due: 2025-06-12}
