- kind: payment
  sheet: "27"
  section: 2.4.1
  values:
    days: 31
    mailing_days: 7
    holidays: [New Year, Martin Luther King, Washington, Memorial, Independence, Labor, Columbus, Veterans,
               Second Tuesday in November, Thanksgiving, Christmas Day]
- {kind: late-charge, sheet: "28", section: 2.4.1, values: {rate: late-factor}}
- {kind: monthly, sheet: "31", section: 2.4.2}
- {kind: usage, sheet: "90", section: 6.4.4}
- kind: piu
  sheet: "19"
  section: 2.3.9
  values: {split: developed PIU, measured_fallback: true, separate: ["900", entrance, direct-trunk]}
- kind: pvu
  sheet: "122"
  section: "14.2"
  values: {directions: [originating, terminating], adds_carrier_factor: true, lower_rate: true, rate_prefix: voip-}
