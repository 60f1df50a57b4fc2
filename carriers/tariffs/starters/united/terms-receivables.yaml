- {kind: non-payment, sheet: 2-6, section: 2.1.8, values: {days: 30}}
- kind: deposit
  sheet: 2-26
  section: 2.4.1.A
  values: {rate: deposit-interest, basis: percent a year, compounded: yearly}
- kind: dispute
  sheet: 2-29
  section: 2.4.1.B.5-6
  values:
    reply_days: 15
    grace_days: 10
    grace_in_working_days: true
    grace_if_timely: true
    claim_months: 6
    interest_from: claim
    late_claim_earns: false
    late_claim_is_barred: true
    rate: refund-factor
