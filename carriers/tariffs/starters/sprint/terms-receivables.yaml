- {kind: non-payment, sheet: "12", section: 2.1.8, values: {days: 30}}
- {kind: deposit, sheet: "26", section: 2.4.1(A), values: {rate: late-factor, legal_maximum: true}}
- kind: dispute
  sheet: "29"
  section: 2.4.1(B)(2)
  values:
    reply_days: 15
    grace_days: 10
    grace_in_working_days: true
    grace_if_timely: true
    claim_months: 6
    rate: late-factor
