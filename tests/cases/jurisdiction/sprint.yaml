- case: sprint, section 14.2, the three printed examples, with the carrier's own factor at 10
  tariff: sprint
  account: {start: 2026-01-01, piu: 30, pvu: 10}
  events:
    - {day: 2026-01-05, next_bill: {voip: PVU 10%}}
    - {day: 2026-01-06, report: 40, kind: pvu, next_bill: {voip: PVU 46%}}
    - {day: 2026-01-07, report: 100, kind: pvu, next_bill: {voip: PVU 100%}}

- case: sprint, section 2.3.9(B)(3), 50 after an unanswered request, until the next report
  tariff: sprint
  account: {start: 2026-01-01, piu: 30}
  events:
    - {day: 2025-10-10, report: 40, applies_to: terminating}
    - {day: 2026-01-19, ladder: letter, clock: null}
    - {day: 2026-02-20, ladder: designated, status: defaulted, next_bill: {terminating: PIU 50%}}
    - {day: 2026-02-23, report: 33, flags: [Replaces a designated factor], next_bill: {originating: PIU 33%, terminating: PIU 40%}}

- case: sprint, section 2.3.9(C), 50 when no data comes
  tariff: sprint
  account: {start: 2026-01-01, piu: 30}
  events:
    - {day: 2026-01-12, report: 80}
    - {day: 2026-01-13, audit: piu}
    - {day: 2026-01-13, step: request, clock: 2026-01-28}
    - {day: 2026-01-28, step: no-records, refused: through 2026-01-28}
    - {day: 2026-01-29, step: no-records, next_bill: {terminating: PIU 50%}}
