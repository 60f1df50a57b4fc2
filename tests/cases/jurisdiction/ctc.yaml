# Events happen in order. See tests/jurisdiction/test_cases.py for the words.
- case: ctc 10, section 2.3.9, a missing report and then an audit
  tariff: ctc
  account: {start: 2025-03-10, piu: 0}
  traffic: {months: 9, minutes: {unknown: 10000}, feature_group: B}
  rate: transport-premium
  events:
    - {day: 2025-01-10, report: 80, service: fgb}
    - {day: 2025-04-10, bill: {piu: 80, amount: "37.34"}}
    - {day: 2025-04-16, status: due}
    - {day: 2025-04-17, status: overdue}
    - {day: 2025-04-21, ladder: letter, clock: 2025-05-21}
    - {day: 2025-05-10, bill: {piu: 80, amount: "37.34"}}
    - {day: 2025-05-21, status: overdue}
    - {day: 2025-05-22, status: defaulted}
    - {day: 2025-06-10, bill: {piu: 50, amount: "93.35"}}
    - {day: 2025-10-01, audit: piu}
    - {day: 2025-10-01, step: started, auditor: joint, payers: {Audit: Half each}}
    - {day: 2025-11-10, bill: {piu: 50, amount: "93.35"}}
    - {day: 2025-11-14, step: completed, percent: 62}
    - {day: 2025-11-14, step: furnished, clock: 2025-11-29}
    - {day: 2025-11-29, step: applied, refused: through 2025-11-29}
    - {day: 2025-11-30, step: contested, refused: through 2025-11-29}
    - {day: 2025-11-30, step: applied, governs: 2025-07-01 to 2026-06-30}
    # The calls on the bills of July 10 to November 10 all fall on or after July 1.
    - {day: 2025-12-10, bill: {piu: 62, amount: "70.95", adjustments: ["-22.40", "-22.40", "-22.40", "-22.40", "-22.40"]}}

- case: ctc, section 2.3.9(A)(6)c-d, work papers end the designated PIU
  tariff: ctc
  account: {start: 2025-05-10, piu: 80}
  traffic: {months: 2, minutes: {unknown: 10000}}
  rate: transport-premium
  events:
    - {day: 2025-07-16, ladder: letter, refused: not open}
    - {day: 2025-07-17, ladder: letter, clock: 2025-08-16}
    - {day: 2025-08-17, status: defaulted}
    - {day: 2025-08-18, ladder: demand}
    - {day: 2025-08-21, ladder: demand-received, clock: 2025-09-20}
    - {day: 2025-09-05, ladder: papers, percent: 62, clock: 2025-10-05, status: received}
    - {day: 2025-09-06, next_bill: {terminating: PIU 62%}}

- case: ctc, section 2.3.9(B)1.j, call records once a year
  tariff: ctc
  account: {start: 2025-01-10, piu: 80}
  events:
    - {day: 2025-02-03, audit: piu}
    - {day: 2025-02-03, step: inquiry}
    - {day: 2025-03-06, step: request}
    - {day: 2025-04-14, step: calls}
    - {day: 2025-09-01, step: dropped}
    - {day: 2026-02-03, audit: piu}
    - {day: 2026-02-03, step: inquiry}
    - {day: 2026-03-06, step: request}
    - {day: 2026-04-13, step: calls, refused: allows 1 in twelve months}
    - {day: 2026-04-14, step: calls}
