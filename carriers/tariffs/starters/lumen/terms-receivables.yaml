- kind: deposit
  sheet: 2-22
  section: 2.4.1.A
  values:
    compounded: yearly
    warnings: 2
    demand_days: 10
    oral_days: 5
    installments: true
    guarantor_years: 2
    follows_candidates_bills: true
- {kind: advance-payment, sheet: 2-25, section: 2.4.1.B}
- kind: dispute
  sheet: 2-28
  section: 2.4.1.C.2.c
  values: {claim_days: 90, credit_to_due_date: true, rate: refund-interest-factor}
- {kind: non-payment, sheet: 2-29, section: 2.4.4, values: {days: 0, certified: false}}
