- {kind: meet-point, sheet: 2-37, section: 2.4.8, values: {single_bill: true}}
- {kind: traffic-studies, sheet: 6-114, section: 6.7.6, values: {factored: [FGC], imputed: [FGC]}}
- kind: assumed-minutes
  sheet: 6-114
  section: 6.7.6
  values: {fga_originating: 1629, fga_terminating: 1451, fgb_originating: 4500, fgb_terminating: 4500}
