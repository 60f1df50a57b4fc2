# The words that a step may use are the methods of Story, in tests/support/orders.py.
- case: ctc 11, sections 7.3.1 and 7.4, ended in its fourth month
  account: &march {tariff: ctc, start: 2025-02-01, piu: 35}
  steps:
    - &voice
      order:
        {received_date: 2025-02-03, service_date: 2025-03-01, complete: true,
         items: [{code: ct-voice-4w-monthly, quantity: 2}, {code: mileage-analog-monthly}]}
    - quote: {month: "339.86", once: "446.48"}
    - bill: {day: 2025-03-01, amounts: 110.38 186.27 25.00 18.21}
    - bill: {day: 2025-04-01, one_time: "446.48", recurring: "339.86"}
    - order: {kind: disconnect, received_date: 2025-06-02, service_date: 2025-06-12, complete: true}
    # June was billed 339.86 in advance. These credits leave 44.15 + 74.51 + 10.00 + 7.28 = 135.94.
    - bill: {day: 2025-07-01, amounts: -66.23 -111.76 -15.00 -10.93, total: "-203.92"}

- case: ctc 11, section 5.8, ended within the minimum month
  account: *march
  steps:
    - *voice
    - order: {kind: disconnect, received_date: 2025-03-05, service_date: 2025-03-12, complete: true}
    - bill: {day: 2025-03-01, total: "339.86"}
    - bill: {day: 2025-04-01, recurring: "0.00", has: {minimum period: "203.92"}}

- case: ctc 11, section 7.4.3(D), a late exemption certificate
  account: *march
  steps:
    - *voice
    - bill: {day: 2025-09-01, issue: true, total: "339.86"}
    - exemption: {category: a whim, effective_date: 2025-05-01, received_date: 2025-09-15}
      refused: not exempt .Original Sheet 212, section 7.4.3
    - exemption: {category: telex, effective_date: 2025-05-01, received_date: 2025-09-15}
    # 16/30 of September comes back too: 13.33 + 9.71.
    - bill: {day: 2025-10-01, adjustments: "0.00", has: {certificate: "-129.63", unused days: "-23.04", in advance: "296.65"}}
    - record: {day: 2025-10-01, says: "1 certified exempt from 2025-09-15: telex"}

- case: ctc 12, section 2.4.3, the surcharges are no part of the base
  account: *march
  steps:
    - *voice
    - outage: {reported: 2025-04-05 09:00:00, restored: 2025-04-05 09:29:00}
    - outage: {reported: 2025-04-06 09:00:00, restored: 2025-04-06 09:45:00}
    - outage: {reported: 2025-04-07 09:00:00, restored: 2025-04-07 09:46:00}
    - outage: {reported: 2025-04-08 09:00:00, restored: 2025-04-08 19:16:00}
    - outage: {reported: 2025-04-09 09:00:00, restored: 2025-04-09 19:16:00, cause: customer negligence}
    - outage: {reported: 2025-04-08 19:00:00, restored: 2025-04-08 21:00:00}
      refused: already has C1
    - outage: {reported: 2025-02-08 19:00:00, restored: 2025-02-08 21:00:00}
      refused: was not in service on 2025-02-08
    - bill: {day: 2025-05-01, amounts: 110.38 186.27 25.00 18.21 -0.21 -0.41 -4.33}

- case: ctc, section 2.4.3, a period's credits stop at one month
  account: *march
  steps:
    - *voice
    - outage: {reported: 2025-04-20 00:00:00, restored: 2025-05-10 00:00:00}
    - outage: {reported: 2025-05-11 00:00:00, restored: 2025-05-31 00:00:00}
    - bill: {day: 2025-06-01, has: {from 2025-04-20: "-197.77", from 2025-05-11: "-98.88"}}

- case: ctc 13, sections 5.5 and 5.6(A), the customer is not ready
  account: &january {tariff: ctc, start: 2026-01-01, piu: 35}
  steps:
    - &two-wire
      order:
        {received_date: 2026-01-12, service_date: 2026-02-10, exemption: telex,
         items: [{code: ct-voice-2w-monthly, quantity: 2}, {code: mileage-analog-monthly}]}
    - dates: {deadlines: [2026-03-12, 2026-03-13]}
    - reschedule: {day: 2026-02-01, service_date: 2026-03-13}
      refused: 2026-03-12 at the latest .Original Sheet 90, section 5.5.A.
    - reschedule: {day: 2026-02-01, service_date: 2026-03-12}
    - lapse: {today: 2026-03-12, starts_billing: true}
      refused: until 2026-03-13 .*section 5.6.A.
    - complete: {day: 2026-03-20, is_customer_late: true}
      refused: billing starts on 2026-03-13
    - lapse: {today: 2026-03-20, starts_billing: true}
    - dates: {closed_date: 2026-03-13}
    - bill: {day: 2026-04-01, one_time: "446.48", has: {in advance: "259.21"}}

- case: ctc 13, section 5.6, an oral cancellation
  account: *january
  steps:
    - *two-wire
    - cancel: {day: 2026-01-28}
      refused: Give the cost incurred
    - cancel: {day: 2026-01-28, cost: 750, is_oral: true}
    - dates: {writing_due: 2026-02-07}
    - bill: {day: 2026-02-01, amounts: "259.21"}
    - complete: {day: 2026-02-10}
      refused: is cancelled

- case: ctc 13, section 5.6, free before any cost and when the company is late
  account: *january
  steps:
    - *two-wire
    - cancel: {day: 2026-01-28, cost: 0}
    - *two-wire
    - cancel: {day: 2026-03-13, cost: 750, is_company_late: true}
    - bill: {day: 2026-02-01, total: "0.00"}
    - bill: {day: 2026-04-01, total: "0.00"}

- case: ctc 13, section 6.7.1(A), trunks, more of them and fewer
  account: *january
  steps:
    - order: {received_date: 2026-01-05, service_date: 2026-01-20, feature_group: D, trunks: 6, complete: true}
    - bill: {day: 2026-02-01, amounts: "1131.51"}
    # The order's PIU counts from the next bill: 2 x 290.13 x 0.5.
    - order: {received_date: 2026-02-05, service_date: 2026-02-20, feature_group: D, trunks: 2, piu: 50, complete: true}
    - order: {kind: disconnect, received_date: 2026-02-21, service_date: 2026-02-25, trunks: 9}
      refused: C1 has 8 lines or trunks
    - order: {kind: disconnect, received_date: 2026-02-21, service_date: 2026-02-25, trunks: 3, complete: true}
    - bill: {day: 2026-03-01, amounts: "290.13"}
    - record: {day: 2026-03-01, says: 5 Feature Group D trunks}

- case: ctc 14, sections 9.2 and 9.3
  account: {tariff: ctc, start: 2026-03-01, piu: 35}
  steps:
    - labor: {day: 2026-03-07, work: maintenance, people: 2, minutes: {premium-time: 70}, is_call_out: true, is_intrastate: true, costs: "392.00"}
    - labor: {day: 2026-03-09, work: labor, minutes: {basic-time: 60, overtime: 40}, is_intrastate: true, costs: "84.00"}
    - labor: {day: 2026-03-10, work: labor, minutes: {basic-time: 95}, is_stand_by: true, is_intrastate: true, costs: "52.50"}
    - labor: {day: 2026-03-11, work: programming, minutes: {basic-time: 61}, is_intrastate: true, costs: "90.00"}
    # No call-out minimum is stated for engineering, and work on switched access is split: 2 x 24.50 x 0.65.
    - labor: {day: 2026-03-12, work: engineering, minutes: {overtime: 50}, is_call_out: true, costs: "31.85"}
    - labor: {day: 2026-03-13, work: labor, minutes: {basic-time: 30}, is_stand_by: true}
      refused: stand-by is free

- case: ctc, section 7.3.2, four premises on two hubs
  account: *january
  steps:
    - order:
        {received_date: 2026-01-05, service_date: 2026-02-01,
         items: [{code: ct-voice-2w-monthly, quantity: 4}, {code: mileage-analog-monthly, quantity: 4}, {code: bridging, quantity: 6}]}
    # 4 x 36.47 + 4 x 186.27 + 6 x 6.50, and 3 end users x (25.00 + 18.21).
    - quote: {month: "1059.59", once: "892.96"}

- case: ctc, section 7.1.7, a DS1 under contract, in mixed use
  account: *january
  steps:
    - order: {received_date: 2026-01-05, service_date: 2026-02-01, items: [{code: ct-ds1-monthly, quantity: 2}]}
      refused: priced case by case .Original Sheet 271.*no contract covers 2026-02-01
    - contract: {rate_code: ct-ds1-monthly, amount: 240, start_date: 2026-01-01, end_date: 2026-05-15}
    - confirm: {day: 2026-01-06}
    - complete: {day: 2026-02-01}
    - bill: {day: 2026-03-01, issue: true, has: {"termination, DS1": "480.00", access surcharge: "600.00"}}
    - mixed_use: {day: 2026-03-16, channels: 25}
      refused: has 24 channels
    - mixed_use: {day: 2026-03-16, channels: 1}
    - bill: {day: 2026-04-01, issue: true, adjustments: "0.00", has: {unused days: "-10.00", "DS1, in advance": "460.00"}}
    - mixed_use: {day: 2026-04-16, channels: 0}
    - bill: {day: 2026-05-01, has: {unused days: "10.00", "DS1, in advance": "480.00"}}
    - bill: {day: 2026-06-01}
      refused: no contract covers 2026-06-01

- case: ctc, section 12.2.2, part-time video, which has no monthly cap
  account: *january
  steps:
    - order:
        {received_date: 2026-01-05, service_date: 2026-01-20, complete: true,
         items: [{code: ct-video-monthly, quantity: 2, days: 3}, {code: mileage-analog-monthly, days: 3}]}
    - bill: {day: 2026-02-01, amounts: 446.48 1403.82 55.89}
    - order: {received_date: 2026-01-05, service_date: 2026-01-20, items: [{code: bridging, days: 3}]}
      refused: has no daily rate

- case: ctc, sections 2.4.4 and 6.7.1(A), after a flood, and a move
  account: *january
  steps:
    - service: {rate_code: ct-voice-2w-monthly, start_date: 2025-01-01, end_date: 2025-12-31}
    - order: {circuit: C2, received_date: 2026-01-05, service_date: 2026-02-01, available_date: 2026-01-02}
      refused: had before .*section 2.4.4
    - order: {received_date: 2026-01-05, service_date: 2026-03-04, available_date: 2026-01-02, exemption: telex, items: [{code: ct-voice-2w-monthly}]}
    - quote: {month: "36.47", once: "223.24"}
    - reschedule: {day: 2026-01-06, service_date: 2026-03-03}
    - complete: {day: 2026-03-03}
    - bill: {day: 2026-04-01, one_time: "0.00"}
    - order: {kind: move-inside, received_date: 2026-05-01, service_date: 2026-05-16, complete: true}
    - bill: {day: 2026-06-01, amounts: -18.24 19.45 36.47 223.24}

- case: ctc, section 2.1.8, orders are refused after notice
  account: *january
  steps:
    - service: {circuit: C2, rate_code: bridging, start_date: 2025-01-01}
    - *two-wire
    - block: {day: 2026-02-01}
    - complete: {day: 2026-02-10}
      refused: refused from 2026-02-01. Unpaid after notice
    - order: {received_date: 2026-02-01, service_date: 2026-02-20, feature_group: D, trunks: 1}
      refused: refused from 2026-02-01
    - order: {kind: disconnect, circuit: C2, received_date: 2026-02-02, service_date: 2026-02-15, complete: true}
    - bill: {day: 2026-03-01, amounts: "-3.25"}

- case: ctc, section 6.7.1(A)(2), a conversion is charged unless the company waives it
  account: {tariff: ctc, start: 2026-03-01}
  steps:
    - order: {received_date: 2026-03-02, service_date: 2026-03-05, feature_group: D, trunks: 2, routing: tandem, complete: true}
    - bill: {day: 2026-04-01, issue: true, amounts: "580.26"}
    - order: &conversion
        {kind: free-change, free_change: conversion between tandem and direct routing, routing: direct,
         received_date: 2026-04-02, service_date: 2026-04-10, complete: true}
      refused: charged unless the company waives it
    - order: {<<: *conversion, waiver: It relieves the tandem, routing: ""}
      refused: Choose the new routing
    - order: {<<: *conversion, waiver: It relieves the tandem, routing: tandem}
      refused: Choose the new routing
    - order: {<<: *conversion, waiver: It relieves the tandem}
    - bill: {day: 2026-05-01, issue: true, total: "0.00"}
    - order: {kind: rearrange, trunks: 2, routing: tandem, received_date: 2026-05-04, service_date: 2026-05-11, complete: true}
    - bill: {day: 2026-06-01, amounts: "580.26"}

# 290 minutes are 4.83 erlangs. At 1%, 10 trunks carry 4.46 and 11 carry 5.16.
- case: ctc, sections 5.3 and 6.5.6, busy hour minutes give the trunks
  account: {tariff: ctc, start: 2026-03-01}
  steps:
    - order: {received_date: 2026-03-02, service_date: 2026-03-05, feature_group: B, busy_hour_minutes: 290}
      refused: Only new FGC or FGD
    - order: {received_date: 2026-03-02, service_date: 2026-03-05, feature_group: D, busy_hour_minutes: 290, routing: tandem, complete: true}
    - bill: {day: 2026-04-01, amounts: "3191.43"}
    - blocking: {day: 2026-04-03, percent: 2.1, measurements: 15, notified_date: 2026-04-06, too_much: true}

- case: ctc, section 2.4.2, the oldest trunks leave first, and only young ones are recorded apart
  account: {tariff: ctc, start: 2026-01-01}
  steps:
    - order: {received_date: 2026-01-02, service_date: 2026-01-05, feature_group: D, trunks: 4, complete: true}
    - order: {received_date: 2026-03-02, service_date: 2026-03-05, feature_group: D, trunks: 6, complete: true}
    - order: {kind: disconnect, received_date: 2026-03-09, service_date: 2026-03-10, trunks: 5, complete: true}
    - trunks: {on_record: [[5, 2026-01-05, null], [1, 2026-03-05, 2026-03-10]]}
    - order: {kind: disconnect, received_date: 2026-03-11, service_date: 2026-03-12, complete: true}
    - trunks: {on_record: [[5, 2026-01-05, 2026-03-04], [1, 2026-03-05, 2026-03-10], [5, 2026-03-05, 2026-03-12]]}

- case: ctc, sections 2.3.11, 2.4.1(B)(2) and 2.4.5, audits, bill days and meet points
  account: {tariff: ctc, start: 2025-01-01}
  steps:
    - obligation: {kind: customer-audit, received_date: 2025-03-20, due: 2025-04-19}
    - obligation: {kind: customer-audit, received_date: 2026-03-19}
      refused: 1 time in 12 months
    - obligation: {kind: customer-audit, received_date: 2026-03-20, due: 2026-04-19}
    - obligation: {kind: bill-day, planned_date: 2026-01-01, due: 2025-11-02}
    - obligation: {kind: bill-day, planned_date: 2026-12-01, due: 2026-10-02}
    - obligation: {kind: bill-day, planned_date: 2026-06-01}
      refused: 2 times in 12 months
    - obligation: {kind: joint-billing, planned_date: 2026-06-01, due: 2026-05-02}
