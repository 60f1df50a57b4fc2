- case: united 6, sections 2.4.8.B and 6.1.3.A, meet-point transport
  account: {tariff: united, start: 2026-03-01}
  steps:
    - office: {name: TANDEM, owner: OTHER, v: 7000, h: 7800}
    - office: {name: END, v: 7070, h: 7800, tandem: TANDEM, billing_percent: 57}
    - order:
        {received_date: 2026-03-05, service_date: 2026-04-01, feature_group: D, trunks: 24, complete: true,
         items: [{code: dtt-ds1, from_office: END}]}
    - bill: {day: 2026-05-01, amounts: 42.31 37.49 1130.16 26.15}

- case: united 7, sections 2.4.1.B-C and 6.8.2, a first bill
  account: {tariff: united, start: 2026-03-10, piu: null}
  steps:
    - office: {name: WIRE, v: 7000, h: 7800}
    - office: {name: END, v: 7025, h: 7805}
    - order:
        {received_date: 2026-03-05, service_date: 2026-03-23, feature_group: D, trunks: 24, piu: 35, complete: true,
         items: [{code: ef-ds1}, {code: dtt-ds1, from_office: WIRE, to_office: END}, {code: eo-port-ds1}]}
    - bill: {day: 2026-04-10, total: "1541.31", amounts: 48.75 57.89 10.04 45.40 81.25 96.49 16.73 75.66 357.50 734.60 17.00}

- case: united 9, section 2.4.4
  account: {tariff: united, start: 2026-06-01}
  steps:
    - service: {rate_code: ef-ds3, start_date: 2025-01-01}
    - service: {rate_code: eo-port-ds1, circuit: PORT, start_date: 2025-01-01}
    - outage: {reported: 2026-06-01 08:00:00, restored: 2026-06-01 08:29:00}
    - outage: {reported: 2026-06-02 08:00:00, restored: 2026-06-02 08:45:00}
    - outage: {reported: 2026-06-03 08:00:00, restored: 2026-06-03 08:46:00}
    - outage: {reported: 2026-06-04 08:00:00, restored: 2026-06-04 13:15:00}
    - outage: {reported: 2026-06-05 08:00:00, restored: 2026-06-05 13:01:00, cause: given up at the company's request}
    - outage: {circuit: PORT, reported: 2026-06-10 00:00:00, restored: 2026-06-10 23:00:00}
    - outage: {circuit: PORT, reported: 2026-06-12 00:00:00, restored: 2026-06-13 12:00:00}
    - outage: {circuit: PORT, reported: 2026-06-15 00:00:00, restored: 2026-06-16 12:15:00}
    - bill: {day: 2026-07-01, amounts: 1282.50 116.40 -1.78 -8.91 -9.80 -3.88 -7.76}

- case: united, section 2.4.4, the floor comes after the PIU, and looks at all outages with one cause
  account: {tariff: united, start: 2026-06-01, piu: 50}
  steps:
    - service: {rate_code: ef-ds3, start_date: 2025-01-01}
    - outage: {reported: 2026-06-03 08:00:00, restored: 2026-06-03 08:46:00}
    - outage: {reported: 2026-06-04 08:00:00, restored: 2026-06-04 08:46:00, ticket: T1}
    - outage: {reported: 2026-06-04 10:00:00, restored: 2026-06-04 10:46:00, ticket: T1}
    - bill: {day: 2026-07-01, amounts: 641.25 -0.89 -0.89}

- case: united 10a, section 5.2.3.D, expedited with the order
  account: &march {tariff: united, start: 2026-03-01}
  steps:
    - order:
        <<: &trunks {received_date: 2026-03-05, standard_date: 2026-03-24, service_date: 2026-03-24, feature_group: D, trunks: 24, items: [{code: ef-ds1}]}
        service_date: 2026-03-20
        complete: true
    - bill: {day: 2026-04-01, has: {Expedited: "336.03"}}

- case: united 10b, section 5.2.3.D, expedited later
  account: *march
  steps:
    - order: *trunks
    - reschedule: {day: 2026-03-06, service_date: 2026-03-12}
    - complete: {day: 2026-03-12}
    - bill: {day: 2026-04-01, has: {Expedited: "840.08", date change: "26.15"}}

- case: united, section 5.2.3.D, no expedite charge when the company misses the date
  account: *march
  steps:
    - order: {<<: *trunks, service_date: 2026-03-20}
    - redesign: {day: 2026-03-10, options: SS7}
    - complete: {day: 2026-03-21}
    - bill: {day: 2026-04-01, has: {Expedited: "0.00", Design change: "26.15"}}

- case: united 10c, section 5.2.4.B
  account: *march
  steps:
    - order: *trunks
    - cancel: {day: 2026-03-16}
    - bill: {day: 2026-04-01, amounts: 1008.10 26.15}

- case: united 10d, section 5.2.4.B, put off and then cancelled
  account: *march
  steps:
    - order: *trunks
    - reschedule: {day: 2026-03-10, service_date: 2026-04-03}
    - cancel: {day: 2026-03-16}
    - bill: {day: 2026-04-01, amounts: 26.15 672.06 26.15}

- case: united 10e, section 5.2.3.B, six trunks dropped
  account: *march
  steps:
    - order: *trunks
    - reduce: {day: 2026-03-16, trunks: 30}
      refused: Take a new one for more lines or trunks
    - reduce: {day: 2026-03-16, trunks: 18}
    - complete: {day: 2026-03-24}
    - bill: {day: 2026-04-01, has: {Partial cancellation: "169.52", transport installation: "847.62"}}

- case: united 10f, sections 5.2.3.A and 5.2.4.A
  account: *march
  steps:
    - order: {<<: *trunks, service_date: 2026-09-25}
      refused: 2026-09-24 at the latest
    - order: *trunks
    - dates: {deadlines: [2026-07-22, 2026-04-24]}
    - reschedule: {day: 2026-03-10, service_date: 2026-07-23}
      refused: 2026-07-22 at the latest .Original Sheet 5-10, section 5.2.3.A
    - lapse: {today: 2026-04-30, starts_billing: false}
    - dates: {closed_date: 2026-04-24, status: cancelled}
    - bill: {day: 2026-05-01, has: {Cancellation: "1680.16"}}

- case: united 11a, section 6.2.8.B.3, leaving a term
  account: &optipoint {tariff: united, start: 2025-02-01}
  steps:
    - &oc3
      order:
        {received_date: 2025-02-03, service_date: 2025-03-01, complete: true,
         items: [{code: ef-oc3-eq-3y-0-3}, {code: node-oc3-3y, quantity: 2}, {code: card-oc3-ds3-3y, quantity: 6}]}
    - quote: {month: "3040.00", once: "26.15"}
    - order: {kind: disconnect, received_date: 2026-02-02, service_date: 2026-02-28}
    - quote: {once: "36480.00"}
    - complete: {day: 2026-02-28}
    - bill: {day: 2026-03-01, total: "36480.00"}

- case: united 11a, section 6.2.8.B.3, free after a rise of 10%, and not after less
  account: *optipoint
  steps:
    - *oc3
    - order: {kind: disconnect, received_date: 2026-02-02, service_date: 2026-02-28}
    - new_price: {code: ef-oc3-eq-3y-0-3, amount: 2500, day: 2025-06-01}
    - quote: {once: "38520.00"} # 50% x 24 x 3,210.00
    - new_price: {code: ef-oc3-eq-3y-0-3, amount: 2750, day: 2025-09-01}
    - complete: {day: 2026-02-28}
    - bill: {day: 2026-03-01, total: "0.00"}

- case: united, sections 5.2.4.B and 6.7.1.C.3, the optical service charge stands for installation
  account: *optipoint
  steps:
    - order: {received_date: 2025-02-01, service_date: 2025-02-20, items: [{code: node-oc3-3y, quantity: 2}]}
    - cancel: {day: 2025-02-05}
    - service: {rate_code: node-oc3-3y, start_date: 2025-01-01}
    - order: {kind: rearrange, received_date: 2025-02-01, service_date: 2025-02-20, confirm: false}
    - include: {code: node-oc3-3y}
    - confirm: {day: 2025-02-01}
    - complete: {day: 2025-02-20}
    - bill: {day: 2025-03-01, has: {Cancellation: "3750.00", Optical service: "3750.00"}} # 15,000 x 5/20; 7,500 x 50%

- case: united 11b, section 6.2.8.B.3, a term renews itself
  account: &term {tariff: united, start: 2026-06-01}
  steps:
    - service: {rate_code: node-oc3-1y, start_date: 2025-07-01, end_date: 2026-08-31, renewal_declined_date: 2026-04-02}
    - record: {day: 2026-06-01, says: "Term ends 2026-06-30, and renews without instructions by 2026-04-01"}
    - bill: {day: 2026-09-01, amounts: "1095.00"} # 50% x 10 months x 219.00

- case: united 11b, section 6.2.8.B.3, renewal declined in time
  account: *term
  steps:
    - service: {rate_code: node-oc3-1y, start_date: 2025-07-01, end_date: 2026-08-31, renewal_declined_date: 2026-04-01}
    - bill: {day: 2026-09-01, total: "0.00"}

- case: united 11c, section 2.4.2.B, the lesser of cost and the remaining months
  account: {tariff: united, start: 2026-01-10}
  steps:
    - service: {rate_code: eo-port-ds1, start_date: 2026-01-10}
    - service: {rate_code: eo-port-ds1, start_date: 2026-01-10, circuit: C2}
    - order: {kind: disconnect, received_date: 2026-02-01, service_date: 2026-02-09, only: {eo-port-ds1: {unrecovered_cost: 150}}, complete: true}
    - order: {kind: disconnect, circuit: C2, received_date: 2026-02-01, service_date: 2026-02-09, only: {eo-port-ds1: {unrecovered_cost: 400}}, complete: true}
    - bill: {day: 2026-02-10, amounts: 116.40 116.40 150.00 232.80}

- case: united, section 5.2.5.B, one of three ports leaves, and no earlier bill changes
  account: {tariff: united, start: 2026-01-01}
  steps:
    - service: {rate_code: eo-port-ds1, quantity: 3, start_date: 2026-01-01}
    - bill: {day: 2026-02-01, issue: true, total: "698.40"}
    - order: {kind: disconnect, received_date: 2026-02-02, service_date: 2026-02-15, only: {eo-port-ds1: {quantity: 1}}, complete: true}
    # Half of February comes back, and 1.5 of its 3 months are still owed.
    - bill: {day: 2026-03-01, amounts: -58.20 174.60 232.80}
    - bill: {day: 2026-04-01, amounts: "232.80"}

- case: united, sections 6.7.1.C.3 and 6.7.5, half-rate moves and free changes
  account: *march
  steps:
    - order: {<<: *trunks, complete: true}
    - order: {kind: move-inside, received_date: 2026-04-02, service_date: 2026-04-20, complete: true}
    - bill: {day: 2026-05-01, amounts: 125.00 565.08 275.00 26.15}
    - order: {kind: rearrange, trunks: 1, received_date: 2026-05-02, service_date: 2026-05-20, complete: true}
    - order: {kind: free-change, free_change: billing data, received_date: 2026-05-02, service_date: 2026-05-20, complete: true}
    - order: {kind: free-change, free_change: premises, received_date: 2026-05-02, service_date: 2026-05-20}
      refused: not free .*section 6.7.1.C.3
    - bill: {day: 2026-06-01, amounts: 125.00 23.55 26.15}
    - order: {kind: move-away, received_date: 2026-06-02, service_date: 2026-06-16, complete: true}
    - bill: {day: 2026-07-01, amounts: -62.50 62.50 125.00 1130.16 550.00 26.15}
    # Fewer trunks leave the entrance facility in service.
    - order: {kind: disconnect, trunks: 4, received_date: 2026-07-01, service_date: 2026-07-20, complete: true}
    - bill: {day: 2026-08-01, amounts: "125.00"}

- case: united 12, section 6.8.4, translations charged by quantity
  account: {tariff: united, start: 2026-07-01, piu: 75}
  steps:
    - charge: {rate_code: tfc-pots, quantity: 30000, incurred_date: 2026-07-31}
    - charge: {rate_code: svc900-nxx, quantity: 4, incurred_date: 2026-07-31} # not split, by 2.3.11
    - bill: {day: 2026-08-01, amounts: 27.49 11.24}

- case: united 13, sections 13.1 to 13.3 and 5.1.2.C
  account: {tariff: united, start: 2026-05-01}
  steps:
    - labor: {day: 2026-05-05, work: maintenance, people: 2, minutes: {basic-time: 70}, costs: "183.76"}
    - labor: {day: 2026-05-10, work: maintenance, minutes: {premium-time: 40}, is_call_out: true, costs: "204.71"}
    - labor: {day: 2026-05-11, work: labor, minutes: {basic-time: 80}, is_stand_by: true, costs: "61.11"}
    - labor: {day: 2026-05-12, work: engineering, minutes: {basic-time: 240}, estimate: 100, costs: "110.00"}
    - labor: {day: 2026-05-13, work: engineering, minutes: {basic-time: 240}, estimate: 120, costs: "130.79"}

- case: united, section 14.2, the examples on sheets 14-6 and 14-7
  account: {tariff: united, start: 2026-01-01, piu: 35}
  steps:
    - construction:
        approved_date: 2026-01-05
        units: 3600
        schedule:
          - {day: 2026-01-10, amount: 5000}
          - {day: 2026-01-20, amount: 300, months: 12}
          - {kind: liability, day: 2026-01-10, amount: 100000}
          - {kind: liability, day: 2026-03-01, amount: 7000}
    - bill: {day: 2026-02-01, amounts: 5000.00 300.00}
    - terminate: {day: 2026-02-15, units: 900, cost: 60000}
    - bill: {day: 2026-03-01, amounts: 15000.00 300.00}
    - terminate: {day: 2026-03-15, units: 2700, cost: 60000}
    - bill: {day: 2026-04-01, amounts: "5250.00"} # the liability has stepped down: 7,000 x 2,700 / 3,600

- case: united, section 14.2, the example on sheet 14-8
  account: {tariff: united, start: 2026-01-01}
  steps:
    - construction: {approved_date: 2021-01-05, units: 600, yearly_unit_amount: 2, schedule: []}
    - underuse: {day: 2026-01-05, used: 400, years: 5}
    - underuse: {day: 2026-01-06, used: 420, years: 1}
    - bill: {day: 2026-02-01, amounts: 200.00 0.00}

- case: united, sections 6.5.7 and 6.7.7, blocking and its charge
  account: {tariff: united, start: 2026-03-01}
  steps:
    - order: {received_date: 2026-03-02, service_date: 2026-03-05, feature_group: D, trunks: 24, routing: direct, complete: true}
    - blocking: {day: 2026-03-20, percent: 3, measurements: 15, too_much: false}
    - blocking: {day: 2026-03-27, percent: 3.5, measurements: 14, too_much: false}
    - overflows: {day: 2026-04-30, overflows: 1000}
      refused: only after notice
    - blocking: {day: 2026-04-03, percent: 3.1, measurements: 20, notified_date: 2026-04-06, too_much: true, order_by: 2026-04-21}
    - overflows: {day: 2026-04-21, overflows: 1000}
      refused: until after 2026-04-21
    - overflows: {day: 2026-04-30, overflows: 240}
      refused: allows 24 × 10
    - overflows: {day: 2026-04-30, overflows: 1000}
    - overflows: {day: 2026-04-29, overflows: 1000}
      refused: charged already
    - contract: {rate_code: network-blocking, amount: "0.05", start_date: 2026-03-01}
    - bill: {day: 2026-04-01, issue: true}
    - bill: {day: 2026-05-01, amounts: "38.00"}

- case: united, sections 6.7.11.L and 6.8.2.B, each leg to a hub is measured and banded by itself
  account: {tariff: united, start: 2026-03-01}
  steps:
    - order:
        {received_date: 2026-03-05, service_date: 2026-04-01, complete: true,
         items: [{code: dtt-ds3, miles: 5, ends: 2}, {code: dtt-ds1, miles: 30, ends: 2}]}
    - bill: {day: 2026-04-01, amounts: 1181.80 256.30 149.62 79.50}

- case: united, sections 2.1.2, 2.1.12, 2.4.5, 6.6.1 and 13.3.3, notices and requests
  account: {tariff: united, start: 2026-03-01}
  steps:
    - obligation: {kind: number-change, planned_date: 2026-10-31, due: 2026-04-30}
    - obligation: {kind: number-change, planned_date: 2026-10-15, done_date: 2026-05-01}
      refused: on 2026-11-01 at the earliest
    - obligation: {kind: service-work, planned_date: 2026-05-05, done_date: 2026-05-04, due: 2026-05-05}
    - obligation: {kind: assignment, received_date: 2026-03-20, due: 2026-04-04}
    - obligation: {kind: nxx-change, received_date: 2026-03-20, due: 2026-04-19}
    - obligation: {kind: extra-tests, received_date: 2026-03-20, due: 2026-05-19}
    - obligation: {kind: verification, received_date: 2026-03-20}
      refused: Agree on a day
    - obligation: {kind: customer-audit, received_date: 2026-03-20}
      refused: no such rule

- case: united, sections 2.3.10.B.10 and 2.4.4, an outage is credited under each facility's own PIU
  account: {tariff: united, start: 2026-06-01}
  steps:
    - factor: {applies_to: entrance, percent: 50, received_date: 2026-04-10}
    - service: {rate_code: ef-ds3, start_date: 2025-01-01}
    - service: {rate_code: mux-ds3-ds1, start_date: 2025-01-01}
    - outage: {reported: 2026-06-04 08:00:00, restored: 2026-06-05 08:00:00}
    - bill: {day: 2026-07-01, amounts: 641.25 300.00 -21.38 -10.00}
