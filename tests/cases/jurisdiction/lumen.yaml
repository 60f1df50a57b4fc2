- case: lumen 4, section 2.3.9.C.1.e, April missed and January said 35
  tariff: lumen
  account: {start: 2025-06-01, piu: 20}
  traffic: &june {months: 1, minutes: {interstate: 60000, intrastate: 40000, unknown: 12345}}
  federal: &federal {local-switching-term: "0.000700"}
  rate: local-switching-term
  events:
    - {day: 2025-01-10, report: 35}
    - {day: 2025-07-01, bill: {piu: 35, amount: "33.62"}}

- case: lumen 4, never reported, and the order said 20
  tariff: lumen
  account: {start: 2025-06-01, piu: 20}
  traffic: *june
  federal: *federal
  rate: local-switching-term
  events:
    - {day: 2025-07-01, bill: {piu: 20, amount: "34.91"}}

- case: lumen 4, no factor ever given
  tariff: lumen
  account: {start: 2025-06-01, piu: null}
  traffic: *june
  federal: *federal
  rate: local-switching-term
  events:
    - {day: 2025-07-01, bill: {piu: 50, amount: "32.32"}}
    - {day: 2025-07-15, status: due}
    - {day: 2025-07-16, status: defaulted}

- case: lumen 5, section 2.3.9.C.1.a-b, when a new PIU bites
  tariff: lumen
  account: {start: 2025-06-20, piu: 35}
  traffic: {months: 2, minutes: {unknown: 100000}}
  federal: *federal
  rate: local-switching-term
  events:
    - {day: 2025-07-14, report: 60, study_from: 2025-01-01, study_through: 2025-03-31, refused: through 2025-04-30}
    - {day: 2025-07-14, report: 60, study_from: 2025-04-01, study_through: 2025-05-31, refused: 3 to 12}
    - {day: 2025-07-14, report: 60, study_from: 2024-06-01, study_through: 2025-06-30, refused: 3 to 12}
    - {day: 2025-07-14, report: "60.5", refused: whole number}
    - {day: 2025-07-14, report: 60, kind: pvu, refused: takes no PVU}
    - {day: 2025-07-14, report: 60, study_from: 2025-02-01, study_through: 2025-04-30}
    - {day: 2025-07-20, bill: {piu: 35, amount: "45.50"}}
    - {day: 2025-08-20, bill: {piu: 60, amount: "28.00"}}
    # The catalog's own example: for January 15, data through October 31.
    - {day: 2026-01-15, report: 60, study_from: 2025-07-31, study_through: 2025-10-30, refused: through 2025-10-31}
    - {day: 2026-01-16, report: 60, study_from: 2025-08-01, study_through: 2025-10-31, flags: [Late]}

- case: lumen 6, section 2.3.9.D, audit clocks, reach and arbitration
  tariff: lumen
  account: {start: 2025-01-10, piu: 70}
  events:
    - {day: 2025-03-03, audit: piu}
    - {day: 2025-03-03, step: inquiry, clock: 2025-04-02}
    - {day: 2025-04-04, step: request}
    - {day: 2025-04-09, step: request-received, clock: 2025-05-09}
    - {day: 2025-05-06, step: records, clock: 2025-06-05}
    - {day: 2025-06-05, step: reviewed}
    - {day: 2025-06-16, step: started, auditor: company}
    - {day: 2025-08-20, step: completed, percent: 40}
    - {day: 2025-08-20, step: furnished, clock: 2025-09-04}
    - {day: 2025-09-02, step: contested, clock: 2025-10-02}
    - {day: 2025-10-03, step: applied, refused: not open}
    - day: 2025-11-03
      step: awarded
      company_percent: 40
      customer_percent: 70
      percent: 41
      payers: {Audit: The company, Arbitration: Half each}
    - {day: 2025-11-04, step: applied, governs: 2025-04-01 to 2026-03-31}
    - {day: 2026-01-12, report: 43, flags: [An audit governs through 2026-03-31]}
