- kind: outage
  sheet: "48"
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
- {kind: restoration, sheet: "50", section: 2.4.4}
- {kind: date-change, sheet: "90", section: 5.5(A), values: {days: 30}}
- {kind: acceptance, sheet: "91", section: 5.6(A), values: {counted_from: original date}}
- kind: cancellation
  sheet: "91"
  section: "5.6"
  values: {formula: cost up to the minimum period, late_days: 30, writing_days: 10}
- {kind: rearrangement, sheet: "157", section: 6.7.1(A), values: {new_minimum: true}}
- kind: free-changes
  sheet: "157"
  section: 6.7.1(A)
  values:
    changes: [name, address without a move, billing data, agency authorization, circuit ID, account number,
              test line number, contacts, jurisdiction, conversion to SS7]
    waivable: [conversion between tandem and direct routing]
    reroutes: [conversion between tandem and direct routing]
- {kind: mixed-use, sheet: "189", section: 7.1.7}
- kind: surcharge
  sheet: "212"
  section: 7.4.3(D)
  values:
    credit_days: 90
    categories: [open end of foreign exchange service, analog broadcast, telex, cannot use common lines,
                 already pays carrier common line, no device that interconnects]
- {kind: labor, sheet: "216", section: 9.2-9.3, values: {call_out_hours: 4, free_stand_by_minutes: 30}}
- {kind: construction, sheet: "222", section: "10.1"}
- {kind: capacity, sheet: "88", section: 5.3(A), values: {feature_groups: [FGC, FGD]}}
- kind: blocking
  sheet: "155"
  section: 6.5.6
  values:
    measurements: [15, 11, 7, 3]
    direct: ["2 paths: 7 8 9 14", "3 paths: 5 6 7 9", "4 paths: 5 6 7 8", "5 paths: 4 5 6 7", "7 paths: 3 3.5 4 6"]
    tandem: ["2 paths: 4.5 5.5 6 9.5", "3 paths: 3.5 4 4.5 6", "4 paths: 3.5 4 4.5 5.5", "5 paths: 2.5 3.5 4 4.5",
             "7 paths: 2 2.5 3 4"]
