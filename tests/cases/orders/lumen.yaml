# Every price here is invented: the catalog prints none.
- case: lumen 10, section 6.7.1.B
  account: {tariff: lumen, start: 2025-08-01, piu: 62}
  steps:
    - &prices {federal: {trunk-install-first: 500, trunk-install-additional: 100, trunk-move-first: 80, trunk-move-additional: 20}}
    - order: {received_date: 2025-08-01, service_date: 2025-08-20, feature_group: D, trunks: 24, cics: 0701 0702 0703, complete: true}
    - bill: {day: 2025-09-01, total: "1102.00"}
    - order: {kind: add-cics, received_date: 2025-09-01, service_date: 2025-09-20, cics: 0704 0705 0706, complete: true}
    - bill: {day: 2025-10-01, total: "133.00"}
    - order: {kind: rearrange, received_date: 2025-10-01, service_date: 2025-10-20, trunks: 12, complete: true}
    - bill: {day: 2025-11-01, total: "304.00"}
    - order: {kind: free-change, free_change: account number, received_date: 2025-11-01, service_date: 2025-11-20, complete: true}
    - bill: {day: 2025-12-01, total: "0.00"}
    - order: {kind: move-inside, received_date: 2025-12-01, service_date: 2025-12-20, complete: true}
    - bill: {day: 2026-01-01, total: "205.20"} # its own rates: (80 + 23 x 20) x 0.38

- case: lumen 11, section 2.4.5
  account: &september {tariff: lumen, start: 2025-09-01}
  steps:
    - contract: {rate_code: icb-arrangement, amount: 300, start_date: 2025-01-01}
    - contract: {rate_code: icb-arrangement, circuit: EF, amount: 900, is_dedicated: true, start_date: 2025-01-01}
    - service: {rate_code: icb-arrangement, start_date: 2025-01-01}
    - service: {rate_code: icb-arrangement, circuit: EF, start_date: 2025-01-01}
    - outage: {reported: 2025-09-02 08:00:00, restored: 2025-09-03 07:59:00}
    - outage: {reported: 2025-09-05 08:00:00, restored: 2025-09-06 20:00:00}
    - outage: {reported: 2025-09-08 08:00:00, restored: 2025-09-09 20:15:00}
    - outage: {circuit: EF, reported: 2025-09-08 08:00:00, restored: 2025-09-08 08:45:00}
    - outage: {circuit: EF, reported: 2025-09-09 08:00:00, restored: 2025-09-09 08:46:00}
    - outage: {circuit: EF, reported: 2025-09-10 08:00:00, restored: 2025-09-10 11:16:00}
    - outage: {circuit: EF, reported: 2025-09-11 08:00:00, restored: 2025-09-11 09:01:00, cause: given up at the company's request}
    - bill: {day: 2025-10-01, amounts: 300.00 900.00 -10.00 -20.00 -1.25 -4.38 -1.88}

- case: lumen 12, sections 5.2.1 to 5.2.4
  account: *september
  steps:
    - *prices
    - order: &trunks {received_date: 2025-09-30, service_date: 2025-11-14, feature_group: D, trunks: 24}
    - dates: {standard_date: 2025-11-14, deadlines: [2025-11-06]}
    - cancel: {day: 2025-11-06, cost: 900}
    - order: *trunks
    - cancel: {day: 2025-11-06, cost: 3400}
    - bill: {day: 2025-12-01, amounts: 900.00 2800.00}
    - order: {<<: *trunks, complete: true}
    - order: {kind: disconnect, received_date: 2026-01-09, service_date: 2026-01-12, is_oral: true}
      refused: 2026-01-13 at the earliest .Sheet 5-3, section 5.2.4
    - order: {kind: disconnect, received_date: 2026-01-09, service_date: 2026-01-13, is_oral: true}
    - dates: {writing_due: 2026-01-19}

- case: lumen 13, sections 2.4.1.C-D
  account: &july {tariff: lumen, start: 2025-07-10, piu: 40}
  steps:
    - contract: &contract {rate_code: icb-arrangement, amount: 900, start_date: 2024-01-01}
    - service: &service {rate_code: icb-arrangement, start_date: 2025-07-22}
    - bill: {day: 2025-08-10, amounts: 342.00 540.00}

- case: lumen 13, section 2.4.1.C, the Federal Government
  account: {<<: *july, is_federal_government: true}
  steps: [contract: *contract, service: *service, bill: {day: 2025-08-10, total: "342.00"}]

- case: lumen 13, section 2.4.2, one month at least
  account: *july
  steps: [contract: *contract, service: {<<: *service, end_date: 2025-08-01}, bill: {day: 2025-08-10, total: "540.00"}]

- case: lumen 13, section 2.4.2.B.2, five months of twelve left
  account: *july
  steps:
    - contract: {<<: *contract, minimum_months: 12}
    - service: {<<: *service, start_date: 2025-01-10, end_date: 2025-08-09, unrecovered_cost: 3800}
    - bill: {day: 2025-08-10, amounts: "2280.00"}

- case: lumen, section 2.3.9.B, an order's PIU covers its facilities
  account: *july
  steps:
    - contract: *contract
    - order: {received_date: 2025-07-10, service_date: 2025-07-22, piu: 50, items: [{code: icb-arrangement}], complete: true}
    - bill: {day: 2025-08-10, amounts: 285.00 450.00}

- case: lumen, section 2.4.8, monthly charges wait for every company, and one-time charges do not
  account: {tariff: lumen, start: 2026-03-01}
  steps:
    - federal: {trunk-install-first: "400"}
    - contract: {rate_code: icb-arrangement, amount: 300, start_date: 2026-03-01}
    - order:
        {received_date: 2026-01-15, service_date: 2026-03-05, feature_group: D, trunks: 1, is_joint: true, complete: true,
         items: [{code: icb-arrangement}]}
    - bill: {day: 2026-04-01, issue: true, amounts: "400.00"}
    - ready: {day: 2026-04-21}
    - ready: {day: 2026-04-22}
      refused: Nothing on C1 waits
    - bill: {day: 2026-05-01, amounts: 100.00 300.00}
