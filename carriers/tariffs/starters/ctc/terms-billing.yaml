- kind: payment
  sheet: "44"
  section: 2.4.1(B)(3)(a)
  values:
    next_bill_day: true
    holidays: [New Year, Washington, Memorial, Independence, Labor, Columbus, Veterans, Thanksgiving, Christmas Day]
- {kind: late-charge, sheet: "44", section: 2.4.1(B)(3)(b), values: {rate: late-payment, basis: percent a year}}
- {kind: limitation, sheet: "45", section: 2.4.1(B), values: {years: 2}}
- {kind: monthly, sheet: "47", section: 2.4.2, values: {estimates_usage: true}}
- {kind: usage, sheet: "170", section: 6.7.4, values: {vertical_replaces_basic: true}}
- kind: off-peak
  sheet: "181"
  section: 6.7.5
  values:
    rates: [off-peak-weekday, off-peak-saturday, off-peak-sunday, off-peak-holiday]
    begins: "23:00"
    ends: "08:00"
    holidays: [New Year, Independence, Labor, Thanksgiving, Christmas Day]
- kind: piu
  sheet: "32"
  section: 2.3.9(A)
  values: {split: customer's PIU, measured_fallback: true}
