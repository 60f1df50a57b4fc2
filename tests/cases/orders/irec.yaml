- case: irec 11 and 12, sections 6.1.2, 6.2.3 and 2.4.3(B)
  account: &columbine {tariff: irec, carrier: COLUMBINE, start: 2025-07-01, piu: 65}
  steps:
    - &here {office: {name: HERE, v: 7100, h: 6900}}
    - &there {office: {name: THERE, v: 7064, h: 6873}}
    - order:
        <<: &data
          {received_date: 2025-07-01, service_date: 2025-07-14,
           items: [{code: columbine-ct-dds, quantity: 2}, {code: columbine-cm-dds, from_office: HERE, to_office: THERE}]}
        complete: true
    - bill: {day: 2025-08-01, total: "1505.80", one_time: "741.00", has: {part month: "286.80", in advance: "478.00"}}
    - outage: {reported: 2025-09-08 09:00:00, restored: 2025-09-08 09:29:00}
    - outage: {reported: 2025-09-09 09:00:00, restored: 2025-09-09 09:45:00}
    - outage: {reported: 2025-09-10 09:00:00, restored: 2025-09-10 09:46:00}
    - outage: {reported: 2025-09-11 09:00:00, restored: 2025-09-11 14:16:00}
    - bill: {day: 2025-10-01, amounts: 240.00 220.00 18.00 -0.33 -0.66 -3.65}

- case: irec 11, section 4.8.1, the minimum month
  account: *columbine
  steps:
    - *here
    - *there
    - order: {<<: *data, complete: true}
    - order: {kind: disconnect, received_date: 2025-07-20, service_date: 2025-07-25, complete: true}
    - bill: {day: 2025-08-01, recurring: "478.00", one_time: "741.00"}

- case: irec 13, sections 4.5.1 and 4.6
  account: *columbine
  steps:
    - *here
    - *there
    - order: {<<: *data, service_date: 2025-09-15}
    - dates: {deadlines: [2025-10-15, 2025-10-16]}
    - cancel: {day: 2025-07-20, cost: 305}
    - order: {<<: *data, service_date: 2025-09-15}
    - cancel: {day: 2025-07-20, cost: 900}
    - bill: {day: 2025-08-01, amounts: 305.00 478.00}

- case: irec 13, section 5.7.1(B), trunks and their move
  account: {tariff: irec, carrier: CAMBRIDGE, start: 2025-07-01, piu: 65}
  steps:
    - confirmed_rate: {code: cambridge-install, amount: "290.13"}
    - order: {received_date: 2025-07-01, service_date: 2025-07-10, feature_group: D, trunks: 6, complete: true}
    - order: {kind: move-inside, received_date: 2025-07-11, service_date: 2025-07-20, complete: true}
    - bill: {day: 2025-08-01, amounts: 609.27 304.64}

- case: irec 14, sections 7.2 and 7.3.1
  account: {tariff: irec, carrier: CUSTER, start: 2025-10-01}
  steps:
    - labor: {day: 2025-10-07, work: custer-maint, minutes: {basic-time: 65}, costs: "52.50"}
    - labor: {day: 2025-10-12, work: custer-maint, minutes: {premium-time: 50}, is_call_out: true, costs: "196.00"}
    - labor: {day: 2025-10-15, work: custer-labor, minutes: {basic-time: 100}, is_stand_by: true, costs: "52.50"}

- case: irec, section 10.5.2(D), a term discount and leaving it
  account: &custer {tariff: irec, carrier: CUSTER, start: 2025-01-01}
  steps:
    - order: {received_date: 2025-01-02, service_date: 2025-02-01, term_months: 36, complete: true, items: [{code: custer-cm-ds1, miles: 10}]}
    - bill: {day: 2025-02-01, amounts: "229.14"} # 10 x 25.46, less 10%
    - order: {kind: disconnect, received_date: 2025-04-02, service_date: 2025-04-30, complete: true}
    - bill: {day: 2025-05-01, amounts: "8478.18"} # 36 x 254.60 - 3 x 229.14

- case: irec, section 10.9.2, a band, and a discount that ends with its term
  account: {tariff: irec, carrier: FREMONT, start: 2025-01-01}
  steps:
    - service: {rate_code: fremont-cm-ds1-25-50-fixed, miles: 30, term_months: 60, start_date: 2020-03-01}
    - bill: {day: 2025-02-01, amounts: "200.00"}
    - bill: {day: 2025-03-01, amounts: "250.00"}
    - order: {received_date: 2025-01-02, service_date: 2025-02-01, items: [{code: fremont-cm-ds1, miles: 51}]}
    - quote: {month: "1269.00", once: "0.00"}
    - order: {received_date: 2025-01-02, service_date: 2025-02-01, items: [{code: fremont-cm-ds1, miles: 25}]}
      refused: no rate for 25 miles

- case: irec, section 6.2.1, daily rates stop at the monthly one, with the uncertain figure taken as 2.33
  account: *custer
  steps:
    - confirmed_rate: {code: custer-cm-vg-daily, amount: "2.33"}
    - order:
        {received_date: 2025-01-02, service_date: 2025-01-10, complete: true,
         items: [{code: custer-cm-vg, miles: 10, days: 2}, {code: custer-cm-vg, miles: 10, days: 3}, {code: custer-cm-vg, miles: 10, days: 33}]}
    - bill: {day: 2025-02-01, amounts: 0.00 0.00 0.00 46.60 54.30 59.73}

- case: irec, sheet 116.4, twelve months of DS3 transport at invented federal rates
  account: *custer
  steps:
    - federal: {custer-dtf-ds3: 10, custer-dtt-ds3: 100}
    - order: {received_date: 2025-01-02, service_date: 2025-02-01, complete: true, items: [{code: custer-direct-ds3, miles: 5}]}
    - order: {kind: disconnect, received_date: 2025-03-02, service_date: 2025-03-31, complete: true}
    - bill: {day: 2025-04-01, amounts: 500.00 2000.00}

- case: irec, section 2.3.9, certified interstate from the day of receipt
  account: *columbine
  steps:
    - service: {rate_code: columbine-ct-dds, start_date: 2025-01-01}
    - interstate: {received_date: 2025-08-11}
    - bill: {day: 2025-08-01, amounts: "120.00"}
    - bill: {day: 2025-09-01, amounts: "-80.00"}

- case: irec, section 5.2.2(A)(1), each leg to a hub pays its miles and both its ends
  account: {tariff: irec, carrier: DIRECT, start: 2026-03-01}
  steps:
    - federal: {direct-dtf-ds1: "10", direct-dtt-ds1: "50"}
    - order:
        {received_date: 2026-03-05, service_date: 2026-04-01, complete: true,
         items: [{code: direct-direct-ds1, miles: 5, ends: 2}, {code: direct-direct-ds1, miles: 12, ends: 2}]}
    - bill: {day: 2026-04-01, amounts: 50.00 100.00 120.00 100.00}

- case: irec, section 10.3.1, a figure on a sheet that is out of date holds the bill
  account: {tariff: irec, carrier: CAMBRIDGE, start: 2026-03-01}
  steps:
    - charge: {rate_code: cambridge-install, incurred_date: 2026-03-05}
    - bill: {day: 2026-04-01}
      refused: 5th Revised Sheet 294.*has not been confirmed
