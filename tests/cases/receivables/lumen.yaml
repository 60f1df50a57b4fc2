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

- case: "A deposit in installments runs out with the first one missed, 2.4.1.A.4-5"
  start: 2026-01-01
  events:
    - {day: 2026-01-05, demand: no-credit, estimate: 500.00, installments: 3}
    - {day: 2026-01-14, deposit: 333.33}
  expect:
    installments: 2026-01-15 333.33 2026-02-15 333.33 2026-03-15 333.34
    orders_refused_from: 2026-02-16

- case: "A guarantor of two years' standing meets the rest of a demand, 2.4.1.A.7"
  start: 2026-01-01
  events:
    - {day: 2026-01-05, demand: no-credit, estimate: 500.00}
    - {day: 2026-01-08, deposit: 400.00}
    - {day: 2026-01-09, guarantee: 600.00, since: 2024-01-10, refused: needs 2 years}
    - {day: 2026-01-10, guarantee: 600.00, since: 2024-01-10}
  expect: {met: "True", orders_refused_from: None}

- case: "A political candidate's deposit is twice the latest bill, 2.4.1.A.10"
  start: 2026-01-01
  events:
    - {day: 2026-02-01, bill: 100.00}
    - {day: 2026-03-01, bill: 700.00}
    - {day: 2026-03-02, demand: candidate}
  expect: {demanded: 1400.00}

- case: "An advance payment is the one-time charges and a month, and is credited, 2.4.1.B"
  start: 2026-01-01
  federal: {2025-01-01: {trunk-install-first: 400, trunk-install-additional: 50}}
  events:
    - {day: 2026-01-05, advance: 3, estimate: 250.00, pay_by: 2026-01-20}
    - {day: 2026-01-19, pay_ahead: 750.00}
  expect: {advance: 750.00, met: "True", balance: -750.00, orders_refused_from: None}
