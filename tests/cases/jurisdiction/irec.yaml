- case: irec 7, sections 2.3.9(B)(2) and 2.3.11, a missed PIU report, then PVU
  tariff: irec
  account: {start: 2025-04-10, piu: 0, carrier: CUSTER}
  traffic: {months: 2, minutes: {unknown: 100000}}
  events:
    - {day: 2025-01-10, report: 70, applies_to: terminating}
    - {day: 2025-01-10, report: 20, kind: pvu, applies_to: terminating}
    - {day: 2025-04-21, ladder: letter, clock: 2025-05-21}
    - {day: 2025-05-10, bill: {piu: 70, minutes: {voip: 6000, intrastate: 24000}}}
    - {day: 2025-05-21, ladder: designated, percent: 50, refused: through 2025-05-21}
    - {day: 2025-05-22, status: overdue}  # here the company may designate, and need not
    - {day: 2025-05-22, ladder: designated, percent: 50, status: defaulted}
    - {day: 2025-06-10, bill: {piu: 50, minutes: {voip: 10000, intrastate: 40000}, adjustments: []}}
    - {day: 2025-07-10, report: 25, kind: pvu, applies_to: terminating, flags: []}

- case: irec 7, had no PVU been given
  tariff: irec
  account: {start: 2025-05-10, piu: null, carrier: CUSTER}
  traffic: {months: 1, minutes: {unknown: 100000}}
  events:
    - {day: 2025-06-10, bill: {piu: 50, minutes: {voip: 0, intrastate: 50000}}}

- case: irec 7, a PVU of 26 after 20 is ground for dispute
  tariff: irec
  account: {start: 2025-04-10, piu: 70, carrier: CUSTER}
  events:
    - {day: 2025-04-10, report: 20, kind: pvu, applies_to: terminating}
    - {day: 2025-07-10, report: 26, kind: pvu, applies_to: terminating, flags: [Up 6 points from 20]}
    - {day: 2025-07-10, report: 10, kind: pvu, applies_to: facility, refused: "only for: all, originating, terminating"}
    - {day: 2025-07-10, report: "70.5", flags: []}  # whole percentages are not required
