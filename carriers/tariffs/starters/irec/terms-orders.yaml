# The order and date change charges refer to Section 4, which gives no figure, so no term names them.
- kind: outage
  sheet: "72"
  section: 2.4.3
  values:
    on_assumed_minutes: false
    exclusions:
      - customer negligence
      - equipment of the customer or others
      - access to the premises denied
      - agreed release or test
      - release for repair refused
      - cut off for interference
- {kind: restoration, sheet: "75", section: 2.4.4}
- {kind: date-change, sheet: "110", section: 4.5.1, values: {days: 30}}
- {kind: acceptance, sheet: "111", section: 4.6.1, values: {counted_from: original date}}
- kind: cancellation
  sheet: "112"
  section: 4.6.2
  values: {formula: cost up to the minimum period, late_days: 30, writing_days: 10}
- {kind: rearrangement, sheet: "165", section: 5.7.1(B), values: {new_minimum: true}}
- kind: free-changes
  sheet: "165"
  section: 5.7.1(B)
  values:
    changes: [name, address without a move, billing data, agency authorization, circuit ID, account number,
              test line number, contacts, jurisdiction]
- {kind: move, sheet: "166", section: 5.7.1(B), values: {rates: [move-same-building]}}
- {kind: daily-cap, sheet: "212", section: 6.2.1}
- {kind: labor, sheet: "218", section: 7.2-7.3, values: {call_out_hours: 4, free_stand_by_minutes: 30}}
- {kind: construction, sheet: "227", section: "8.1"}
- kind: term-plan
  sheet: "315.1"
  section: 10.5.2(D)
  issuers: [custer]
  values: {liability_rate: custer-term-exit, liability_on: undiscounted term less payments}
- {kind: term-plan, sheet: "354", section: 10.9.2(C), issuers: [fremont]}
- {kind: capacity, sheet: "107", section: 4.3.1, values: {feature_groups: [FGC, FGD]}}
- kind: blocking
  sheet: "160"
  section: 5.5.6
  values:
    measurements: [15, 11, 7, 3]
    direct: ["2 paths: 7 8 9 14", "3 paths: 5 6 7 9", "4 paths: 5 6 7 8", "5 paths: 4 5 6 7", "7 paths: 3 3.5 4 6"]
    tandem: ["2 paths: 4.5 5.5 6 9.5", "3 paths: 3.5 4 4.5 6", "4 paths: 3.5 4 4.5 5.5", "5 paths: 2.5 3.5 4 4.5",
             "7 paths: 2 2.5 3 4"]
