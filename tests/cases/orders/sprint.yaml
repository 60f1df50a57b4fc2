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

- case: sprint, sections 2.3.9(B)(4), 2.4.7 and 8.3.1-8.3.2, capped prices, their PIUs and the billing percentage
  account: {tariff: sprint, start: 2026-03-01, piu: 40}
  steps:
    - contract: {rate_code: entrance-facility-ds1, amount: 200, incumbent_amount: 180, start_date: 2026-03-01}
      refused: caps this at the incumbent.s \$180
    - contract: {rate_code: entrance-facility-ds1, amount: 180, incumbent_amount: 180, start_date: 2026-03-01}
    - contract: {rate_code: direct-trunked-ds1, amount: 300, incumbent_amount: 320, start_date: 2026-03-01}
    - factor: {applies_to: entrance, percent: 10, received_date: 2026-03-02}
    - factor: {applies_to: direct-trunk, percent: 20, received_date: 2026-03-02}
    - factor: {applies_to: lidb, percent: 20, received_date: 2026-03-02}
      refused: no separate PIU
    - order:
        {received_date: 2026-03-05, service_date: 2026-04-01, complete: true,
         items: [{code: entrance-facility-ds1}, {code: direct-trunked-ds1, billing_percent: 57}]}
    - bill: {day: 2026-04-01, amounts: 162.00 136.80}
