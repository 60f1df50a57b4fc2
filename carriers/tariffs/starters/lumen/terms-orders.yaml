- {kind: early-end, sheet: 2-29, section: 2.4.2.B.2}
- kind: outage
  sheet: 2-30
  section: 2.4.5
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
- {kind: restoration, sheet: 2-32, section: 2.4.6}
- {kind: order, sheet: 5-1, section: 5.2.1.A, values: {standard_days: 45}}
- {kind: cancellation, sheet: 5-2, section: 5.2.2, values: {formula: cost up to the one-time charges, notice_days: 5}}
- kind: disconnect
  sheet: 5-3
  section: 5.2.4
  values: {days: 2, business_days: true, writing_days: 10}
- kind: free-changes
  sheet: 6-22
  section: 6.7.1.B.3
  values:
    changes: [name, address without a move, billing data, agency authorization, circuit ID, account number,
              test line number, contacts, jurisdiction, two-way conversion asked six months before an office is replaced]
- {kind: rearrangement, sheet: 6-23, section: 6.7.1.B.3.b, values: {rates: [rearrangement-first, rearrangement-additional]}}
- kind: extra-cics
  sheet: 6-24
  section: 6.7.1.B.3.b
  values: {new_rate: extra-cic-new, rates: [extra-cic-existing-first, extra-cic-existing-additional]}
- {kind: move, sheet: 6-26, section: 6.7.4, values: {new_minimum: true}}
- kind: blocking
  sheet: "6-17"
  section: 6.5.6
  values:
    measurements: [15, 11, 7, 3]
    tandem: ["2 paths: 4.5 5.5 6 9.5", "3 paths: 3.5 4 4.5 6", "4 paths: 3.5 4 4.5 5.5", "5 paths: 2.5 3.5 4 4.5",
             "7 paths: 2 2.5 3 4"]
