- kind: piu-report
  sheet: "34"
  title: Quarterly jurisdictional report
  section: 2.3.9(A)(6)
  # Sheet 33 asks for a whole number for terminating minutes.
  values: {due_day: 16, by_service: true, by_office: true, whole: [all, terminating]}
- kind: piu-missing
  sheet: "35"
  title: Missing jurisdictional report
  section: 2.3.9(A)(6)a-e
  values: {letter_days: 30, designated: 50, is_automatic: true, papers_days: 30, review_days: 30}
- {kind: piu-list, sheet: "36", title: Reports to the Commission, section: 2.3.9(A)(6)f, values: {month: 3, day: 1}}
- kind: piu-audit
  sheet: "37"
  title: Jurisdictional disputes and audits
  section: 2.3.9(B)
  values:
    inquiry_days: 30
    records_days: 30
    records_from: receipt
    review_days: 30
    call_months: 3
    joint_auditor: true
    quarters_back: 1
    quarters_after: 2
    contest_days: 15
    settle_days: 30
