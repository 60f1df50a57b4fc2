- {kind: meet-point, sheet: "76", section: 2.4.5, values: {single_bill: true}}
- {kind: traffic-studies, sheet: "168", section: 5.7.4, values: {factored: [FGA, FGC], imputed: [FGC]}}
- kind: assumed-minutes
  sheet: "171"
  section: 5.7.4
  values: {fga_originating: 1510, fga_terminating: 2685, shortfall: the measured direction}
