- kind: payment
  sheet: 2-28
  section: 2.4.1.B.3
  values:
    days: 31
    next_bill_day: true
    mailing_days: 7
    holidays: [New Year, Martin Luther King, Washington, Memorial, Independence, Labor, Columbus,
               Second Tuesday in November, Thanksgiving, Christmas Day]
- {kind: late-charge, sheet: 2-28, section: 2.4.1.B.4, values: {rate: late-factor}}
- {kind: monthly, sheet: 2-27, section: 2.4.1.B, values: {federal_in_arrears: true}}
- {kind: usage, sheet: 6-114, section: 6.7.6, values: {rounds_each_line: true, miles_to_wire_center: true}}
- kind: piu
  sheet: 2-16
  section: 2.3.10
  values:
    split: developed PIU
    starts: second month
    measured_fallback: true
    separate: ["500", "700", "900", directory, lidb, entrance, direct-trunk]
    interstate_unless_reported: ["700"]
- {kind: pvu, sheet: 2-22, section: 2.3.12, values: {directions: [originating, terminating], facility_credit: true}}
