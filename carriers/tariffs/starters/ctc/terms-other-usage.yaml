- {kind: meet-point, sheet: "51", section: 2.4.5, values: {single_bill: true}}
- kind: resale
  sheet: "78"
  section: 3.4(E), 3.7(C)
  values: {rates: [ccl-originating, ccl-terminating], report_days: 15, reuse_months: 2}
- kind: secondary-carrier
  sheet: "160"
  section: 6.7.1(B)(4)-(5)
  values: {non_premium: true, transport_rates: [transport-non-premium]}
- {kind: lost-records, sheet: "168", section: 6.7.4}
- {kind: traffic-studies, sheet: "168", section: 6.7.4, values: {factored: [FGA, FGC], imputed: [FGC, FGD]}}
- kind: assumed-minutes
  sheet: "171"
  section: 6.7.4(A)-(B)
  values:
    fga_originating: 1629
    fga_terminating: 1451
    fgb_originating: 4500
    fgb_terminating: 4500
    shortfall: the other direction, up to its own figure
    compares_wats: true
