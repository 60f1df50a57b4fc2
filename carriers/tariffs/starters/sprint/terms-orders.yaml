- {kind: early-end, sheet: "31", section: 2.4.2(B)}
- {kind: restoration, sheet: "32", section: 2.4.5}
- {kind: estimate, sheet: "53", section: 5.1.2(C), values: {percent: 10}}
- {kind: disconnect, sheet: "54", section: 5.1.3, values: {days: 1}}
- {kind: order, sheet: "57", section: 5.2.2, values: {rate: access-order}}
- {kind: date-change, sheet: "58", section: 5.2.3(A), values: {days: 120, rate: service-date-change}}
- {kind: design-change, sheet: "59", section: 5.2.3(C), values: {rate: design-change}}
- {kind: acceptance, sheet: "60", section: 5.2.4(A)}
- kind: cancellation
  sheet: "61"
  section: 5.2.4(B)
  values: {formula: days elapsed, day_one: confirmation, late_days: 30}
- {kind: rearrangement, sheet: "88", section: 6.4.1, values: {percent: 50}}
# A move within a building has no price of its own, which makes it a rearrangement.
- {kind: move, sheet: "88", section: 6.4.1, values: {percent: 50}}
- {kind: labor, sheet: "114", section: 13.1.8, values: {call_out_hours: 3, free_stand_by_minutes: 30}}
