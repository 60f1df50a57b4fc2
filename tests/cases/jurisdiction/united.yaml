- case: united 5, sections 2.3.10.B.7, C and 2.3.12.E, PIU and PVU start on different bills
  tariff: united
  account: {start: 2025-11-20, piu: 30}
  traffic: {months: 6, minutes: {unknown: 100000}}
  rate: local-switching-term
  events:
    - {day: 2025-10-10, report: 10, kind: pvu, applies_to: terminating}
    - {day: 2025-12-20, bill: {piu: 30, amount: "74.21"}}
    - {day: 2026-01-12, report: 36, flags: [Up 6 points from 30]}
    - {day: 2026-01-12, report: "15.5", kind: pvu, applies_to: terminating, refused: whole number}
    - {day: 2026-01-12, report: 15, kind: pvu, applies_to: terminating, flags: []}
    - {day: 2026-01-20, bill: {piu: 30, amount: "70.09"}}
    - {day: 2026-01-26, audit: piu}
    - {day: 2026-01-26, step: request, clock: 2026-02-10}
    - {day: 2026-02-20, bill: {piu: 36, amount: "64.08", adjustments: []}}
    - {day: 2026-05-20, bill: {piu: 36, amount: "64.08", adjustments: []}}

- case: united, section 2.3.10.C, inadequate records and one audit a year
  tariff: united
  account: {start: 2026-01-20, piu: 30}
  traffic: {months: 2, minutes: {unknown: 100000}}
  events:
    - {day: 2026-01-12, report: 34}
    - {day: 2026-01-26, audit: piu}
    - {day: 2026-01-26, step: request}
    - {day: 2026-02-02, step: started, auditor: joint, refused: Say who audits}
    - {day: 2026-02-02, step: started, auditor: customer, payers: {Audit: The customer}}
    - {day: 2026-02-11, step: previous}
    - {day: 2026-02-20, bill: {piu: 30}}
    - {day: 2026-03-02, step: completed, percent: 33}
    - {day: 2026-03-02, step: furnished}
    - {day: 2026-03-02, step: applied, governs: null}
    - {day: 2026-03-20, bill: {piu: 33, adjustments: []}}  # no true-up
    - {day: 2026-04-10, report: 37}
    - {day: 2026-04-20, audit: piu}
    - {day: 2026-04-20, step: started, auditor: company, refused: allows 1 in twelve months}
    - {day: 2026-04-20, step: started, auditor: company, is_for_shift: true, refused: not shifted enough}
    - {day: 2026-04-21, step: dropped}
    - {day: 2026-07-10, report: 42}
    - {day: 2026-07-20, audit: piu}
    - {day: 2026-07-20, step: started, auditor: company, is_for_shift: true}

# 100,000 minutes at PIU 30 leave 70,000. At PVU 10, 63,000 x 0.001178 = 74.21; at PVU 25, 52,500 gives 61.85.
- case: united, section 2.3.12.F.4, a PVU audit that upholds the customer
  tariff: united
  account: {start: 2025-12-20, piu: 30}
  traffic: {months: 4, minutes: {unknown: 100000}}
  rate: local-switching-term
  events:
    - {day: 2025-10-10, report: 10, kind: pvu, applies_to: terminating}
    - {day: 2026-01-12, report: 25, kind: pvu, applies_to: terminating}
    - {day: 2026-01-20, bill: {amount: "61.85"}}
    - {day: 2026-01-26, audit: pvu, applies_to: terminating}
    - {day: 2026-01-26, step: request, clock: 2026-02-10}
    - {day: 2026-02-16, step: started, auditor: company}
    - {day: 2026-02-20, bill: {amount: "74.21"}}
    - {day: 2026-03-20, bill: {amount: "74.21"}}
    - {day: 2026-03-25, step: completed, percent: 25}
    - {day: 2026-03-25, step: furnished}
    - {day: 2026-03-25, step: applied, governs: 2026-01-20 to 2026-09-30}
    - {day: 2026-04-20, bill: {amount: "61.85", adjustments: ["-12.36", "-12.36"]}}

- case: united, section 2.3.12.F, a PVU audit that does not, and two requests a year
  tariff: united
  account: {start: 2025-12-20, piu: 30}
  events:
    - {day: 2026-01-12, report: 25, kind: pvu, applies_to: terminating}
    - {day: 2026-01-26, audit: pvu, applies_to: terminating}
    - {day: 2026-01-26, step: request}
    - {day: 2026-02-16, step: started, auditor: company}
    - {day: 2026-02-17, next_bill: {voip: PVU 0%}}  # no undisputed factor exists
    - {day: 2026-03-25, step: completed, percent: 18}
    - {day: 2026-03-25, step: furnished}
    # The report date, April 1, comes before the next bill period.
    - {day: 2026-03-25, step: applied, governs: 2026-04-01 to 2026-09-30}
    - {day: 2026-10-12, audit: pvu, applies_to: terminating}
    - {day: 2026-10-12, step: request}
    - {day: 2026-10-30, step: agreed, percent: 20}
    - {day: 2027-01-12, audit: pvu, applies_to: terminating}
    - {day: 2027-01-25, step: request, refused: allows 2 in twelve months}
    - {day: 2027-01-26, step: request}
