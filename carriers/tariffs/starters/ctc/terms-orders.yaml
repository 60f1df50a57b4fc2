- kind: outage
  sheet: "48"
  section: 2.4.3
  values:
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
              test line number, contacts, jurisdiction, conversion to SS7, conversion between tandem and direct routing]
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
