- kind: piu-report
  sheet: "22"
  title: Quarterly jurisdictional report
  section: 2.3.9(B)(3)
  values: {due_day: 16, by_office: true}
# The price list sets no time for answering the request.
- {kind: piu-missing, sheet: "22", section: 2.3.9(B)(3), values: {designated: 50}}
- kind: piu-audit
  sheet: "24"
  title: Jurisdictional report verification
  section: 2.3.9(C)
  values:
    records_days: 15
    audits_a_year: 1
    shift_points: 5
    previous_factor: without records
    no_records_percent: 50
- {kind: pvu-report, sheet: "124", title: PVU updates and verification, section: "14.4", values: {combined: true}}
- {kind: pvu-audit, sheet: "124", section: 14.5-14.6, values: {requests_a_year: 1}}
