- {kind: non-payment, sheet: "24", section: 2.1.8, values: {days: 30}}
- kind: deposit
  sheet: "43"
  section: 2.4.1(A)
  values: {rate: deposit-interest, basis: percent a year, legal_maximum: true}
- kind: dispute
  sheet: "45"
  section: 2.4.1(B)(3)(c)
  values: {grace_days: 10, interest_from: end of grace, rate: dispute-refund-interest, basis: percent a year}
- {kind: netting, sheet: "46", section: 2.4.1(C), values: {days: 31}}
- {kind: coin, sheet: "76", section: "3.6", values: {days: 45}}
