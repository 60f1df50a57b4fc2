- kind: piu-report
  sheet: 2-14
  title: Jurisdictional reports
  section: 2.3.9.C.1
  values:
    due_day: 15
    by_service: true
    whole: [all, originating, terminating, toll-free, facility]
    flags_late: true
- {kind: piu-study, sheet: 2-14, section: 2.3.9.C.1.a, values: {min_months: 3, max_months: 12, max_age_days: 75}}
- kind: piu-audit
  sheet: 2-16
  title: Jurisdictional disputes and audits
  section: 2.3.9.D
  values:
    inquiry_days: 30
    records_days: 30
    records_from: receipt
    review_days: 30
    call_months: 3
    tells_commission: true
    joint_auditor: true
    quarters_back: 1
    quarters_after: 2
    contest_days: 15
    settle_days: 30
