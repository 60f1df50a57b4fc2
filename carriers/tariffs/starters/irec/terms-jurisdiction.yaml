- kind: piu-report
  sheet: "57"
  title: Quarterly jurisdictional report
  section: 2.3.9(B)(2)
  values: {due_day: 16, by_service: true, by_office: true}
- kind: piu-missing
  sheet: "59"
  title: Missing jurisdictional report
  section: 2.3.9(B)(2)(a)-(e)
  values: {letter_days: 30, designated: 50, own_figure: true, papers_days: 30, review_days: 30}
- kind: piu-audit
  sheet: "62"
  title: Jurisdictional disputes and audits
  section: 2.3.9(C)
  values: {inquiry_days: 30, records_days: 30, records_from: receipt, review_days: 30, call_months: 3}
- {kind: pvu-report, sheet: "66.4", title: PVU updates and verification, section: 2.3.11(C)}
- kind: pvu-audit
  sheet: "66.4"
  section: 2.3.11(D)
  values:
    records_days: 15
    requests_a_year: 2
    audits_a_year: 2
    previous_factor: during the audit
    quarters_after: 2
    rerates_if_upheld: true
