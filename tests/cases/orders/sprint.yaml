- case: sprint, section 5.2.4(B), the confirmation is day one
  account: &march {tariff: sprint, start: 2026-03-01}
  steps:
    - order: &trunks {received_date: 2026-03-02, service_date: 2026-03-24, feature_group: D, trunks: 10, confirm: false}
    - cancel: {day: 2026-03-03}
    - order: *trunks
    - confirm: {day: 2026-03-05}
    - cancel: {day: 2026-03-09}
    - bill: {day: 2026-04-01, amounts: 130.00 0.00} # 520.00 x 5 / 20, and the order charge of 0.00

- case: sprint, sections 6.4.1, 5.1.3 and 13.1.8
  account: *march
  steps:
    - order: {<<: *trunks, confirm: true, complete: true}
    - order: {kind: rearrange, trunks: 4, received_date: 2026-03-25, service_date: 2026-03-26}
    - quote: {once: "104.00"}
    - order: {kind: disconnect, received_date: 2026-03-27, service_date: 2026-03-27}
      refused: 2026-03-28 at the earliest .Original Page 54, section 5.1.3
    - labor: {day: 2026-03-28, work: labor, minutes: {overtime: 20}, is_call_out: true, costs: "220.00"}
