- kind: payment
  sheet: "68"
  section: 2.4.1(B)(3)
  values:
    next_bill_day: true
    holidays: [New Year, Martin Luther King, Washington, Memorial, Independence, Labor, Thanksgiving, Christmas Day]
# Only these four carriers filed a late charge.
- {kind: late-charge, sheet: "302", section: 10.3.3(I), issuers: [cambridge], values: {rate: cambridge-late, legal_maximum: false}}
- {kind: late-charge, sheet: "316.1", section: 10.5.3(I), issuers: [custer], values: {rate: custer-late, legal_maximum: false}}
- {kind: late-charge, sheet: "334.1", section: 10.7.3(I), issuers: [farmers], values: {rate: farmers-late, legal_maximum: false}}
- {kind: late-charge, sheet: "342.1", section: 10.8.3(I), issuers: [filer], values: {rate: filer-late, legal_maximum: false}}
- {kind: limitation, sheet: "70", section: 2.4.1(B), values: {years: 2}}
- {kind: monthly, sheet: "71", section: 2.4.2, values: {estimates_usage: true}}
- {kind: usage, sheet: "170", section: 5.7.4, values: {vertical_replaces_basic: true, rounds_each_line: true}}
- kind: off-peak
  sheet: "176"
  section: 5.7.5
  values:
    rates: [off-peak-discount]
    begins: "23:00"
    ends: "08:00"
    holidays: [New Year, Independence, Labor, Thanksgiving, Christmas Day]
- {kind: piu, sheet: "55", section: 2.3.9, values: {default: 50, monthly_originating: true}}
# The tariff defines only a terminating factor, so originating VoIP needs a report of its own.
- kind: pvu
  sheet: "66.2"
  section: 2.3.11
  values: {directions: [originating, terminating], only_own_factor: [originating]}
# These carriers' terminating rates already equal their interstate ones, so they take no PVU.
- kind: pvu
  sheet: "66.2"
  section: 2.3.11
  issuers: [albion, cambridge, columbine, midvale, project, rural]
