- kind: payment
  sheet: 2-26
  section: 2.4.1.C.2
  values:
    next_bill_day: true
    holidays: [New Year, Washington, Memorial, Independence, Labor, Columbus, Veterans, Thanksgiving, Christmas Day]
- {kind: late-charge, sheet: 2-26, section: 2.4.1.C.2.b, values: {rate: late-payment-factor}}
- {kind: monthly, sheet: 2-25, section: 2.4.1.C, values: {federal_in_arrears: true}}
- {kind: usage, sheet: 6-27, section: 6.7.6, values: {rounded_per: tandem}}
- kind: piu
  sheet: 2-14
  section: 2.3.9
  values: {starts: reporting month, facility_scope: originating, default: 50, monthly_originating: true}
- kind: pvu
  sheet: 2-21
  section: 2.3.10.B
  values: {directions: [originating, terminating], fixed: 100}
