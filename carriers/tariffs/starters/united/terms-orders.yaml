- {kind: early-end, sheet: 2-31, section: 2.4.2.B}
- kind: outage
  sheet: 2-32
  section: 2.4.4
  values:
    surrender_minutes: 30
    floor: "1.00"
    exclusions:
      - customer negligence
      - equipment of the customer or others
      - access to the premises denied
      - agreed release or test
      - release for repair refused
      - cut off for interference
      - maintenance of service visit
      - national emergency
      - disaster, strike, unrest or crime
      - planned maintenance
      - unapproved replacement of special construction
- {kind: restoration, sheet: 2-36, section: 2.4.6}
- {kind: estimate, sheet: 5-2, section: 5.1.2.C, values: {rates: [engineering-overrun-cap]}}
- {kind: order, sheet: 5-9, section: 5.2.1-5.2.2, values: {rate: access-order, latest_months: 6}}
- {kind: date-change, sheet: 5-10, section: 5.2.3.A, values: {days: 120, rate: service-date-change}}
- {kind: design-change, sheet: 5-11, section: 5.2.3.C, values: {rate: design-change}}
- {kind: expedite, sheet: 5-12, section: 5.2.3.D, values: {cap_rate: expedite-cap}}
- {kind: acceptance, sheet: 5-13, section: 5.2.4.A}
- {kind: cancellation, sheet: 5-14, section: 5.2.4.B, values: {formula: days elapsed, late_days: 30}}
- kind: term-plan
  sheet: 6-66
  section: 6.2.8.B.3
  values: {liability_rate: optipoint-termination, free_after_rise: 10, renewal_days: 90}
- kind: free-changes
  sheet: 6-103
  section: 6.7.1.C.3
  values:
    changes: [name, address without a move, billing data, agency authorization, circuit ID, account number,
              test line number, contacts, jurisdiction, conversion to SS7, capacity upgrade at the same premises,
              toll-free traffic back to direct routing, one-for-one reroute between tandem and direct,
              upgrade to Feature Group D at the same premises]
    reroutes: [one-for-one reroute between tandem and direct]
- {kind: rearrangement, sheet: 6-105, section: 6.7.1.C.3, values: {rates: [rearrange-other], stand_in_rate: rearrange-optical}}
- {kind: move, sheet: 6-113, section: 6.7.5, values: {rates: [move-same-building]}}
- {kind: labor, sheet: 13-3, section: "13.2", values: {call_out_hours: 3, free_stand_by_minutes: 30}}
- {kind: construction, sheet: 14-6, section: "14.2", values: {least_use: 70, notice_months: 6}}
- {kind: shared-use, sheet: 6-126, section: 6.7.12}
- kind: blocking
  sheet: "6-121"
  section: 6.5.7, 6.7.7
  values:
    measurements: [15, 11, 7, 3]
    direct: ["2 paths: 7 8 9 14", "3 paths: 5 6 7 9", "4 paths: 5 6 7 8", "5 paths: 4 5 6 7", "7 paths: 3 3.5 4 6"]
    tandem: ["2 paths: 4.5 5.5 6 9.5", "3 paths: 3.5 4 4.5 6", "4 paths: 3.5 4 4.5 5.5", "5 paths: 2.5 3.5 4 4.5",
             "7 paths: 2 2.5 3 4"]
    order_days: 15
    rate: network-blocking
    charged: [FGD]
    direct_overflows: ["1 path: 18", "3 paths: 19", "5 paths: 13", "7 paths: 10", "41 paths: 9", "140 paths: 8",
                       "501 paths: 7"]
    tandem_overflows: ["1 path: 10", "5 paths: 8", "7 paths: 6", "126 paths: 5"]
