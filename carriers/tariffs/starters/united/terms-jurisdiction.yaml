- kind: piu-report
  sheet: 2-17
  title: Jurisdictional reports
  section: 2.3.10.B.7
  values: {due_day: 16, by_service: true, by_office: true}
- kind: piu-audit
  sheet: 2-19
  title: Jurisdictional report verification
  section: 2.3.10.C
  values: {records_days: 15, audits_a_year: 1, shift_points: 5, previous_factor: without records}
- kind: pvu-report
  sheet: 2-24
  title: PVU updates and verification
  section: 2.3.12.C, E
  values: {facility: true, whole: true}
- kind: pvu-audit
  sheet: 2-24
  section: 2.3.12.F
  values:
    records_days: 15
    requests_a_year: 2
    audits_a_year: 2
    previous_factor: during the audit
    quarters_after: 2
    rerates_if_upheld: true
