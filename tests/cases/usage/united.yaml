- case: "4. Tandem-routed FGD usage with PIU and PVU"
  section: 2.3.11, 2.3.12, 3.2, 6.7.6, 6.8.2.C, 6.8.3
  account: {start: 2026-02-10}
  offices: [{clli: PRSRWAAADS0, v: 7054, h: 7807, tandem: own}]  # 17.2 miles
  factors:
    - [piu, originating, 40, 2026-01-05]
    - [piu, terminating, 30, 2026-01-05]
    - [pvu, originating, 10, 2026-01-05]
    - [pvu, terminating, 25, 2026-01-05]
  calls:
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: "99999.2"}
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: "199999.01", kind: terminating}
  bills:
    2026-03-10:
      total: "2806.84"
      minutes: {originating: {intrastate: 54000, voip: 6000}, terminating: {intrastate: 105000, voip: 35000}}
      # The case adds the two directions before it prices them; each pair here adds up to its line.
      lines:
        local-switching-orig: [["54000", "779.81"]]
        local-switching-term: [["105000", "123.69"]]
        interim-usf: [["105000", "866.67"]]
        usf: [["54000", "82.08"], ["105000", "159.60"]]
        eo-shared-port: [["54000", "31.86"], ["105000", "61.95"]]
        tandem-switching: [["54000", "178.52"], ["105000", "347.13"]]
        common-transport-mux: [["54000", "10.69"], ["105000", "20.79"]]
        tst-8-25-fixed: [["54000", "27.54"], ["105000", "53.55"]]
        tst-8-25-mile: [["54000", "21.38"], ["105000", "41.58"]]

- case: "5. PIU and PVU start on different bills"
  section: 2.3.10.B.7, 2.3.12.E
  account: {start: 2025-11-20, piu: 30}
  factors:
    - [pvu, terminating, 10, 2025-10-10]
    - [piu, all, 36, 2026-01-12]
    - [pvu, terminating, 15, 2026-01-12]
  calls:
    - {"on": 2025-12-01, kind: terminating, minutes: 100000}
    - {"on": 2026-01-02, kind: terminating, minutes: 100000}
    - {"on": 2026-02-02, kind: terminating, minutes: 100000}
    - {"on": 2026-05-01, kind: terminating, minutes: 100000}
  bills:
    2025-12-20: {lines: {local-switching-term: [["63000", "74.21"]]}}
    2026-01-20: {lines: {local-switching-term: [["59500", "70.09"]]}, adjustments: "0.00"}
    2026-02-20: {lines: {local-switching-term: [["54400", "64.08"]]}, adjustments: "0.00"}
    2026-05-20: {lines: {local-switching-term: [["54400", "64.08"]]}, adjustments: "0.00"}

- case: "6. Meet-point transport"
  section: 2.4.8.B.8, 6.1.3.A
  account: {start: 2026-04-01}
  offices: [{clli: GLDLWAAADS0, v: 7070, h: 7800, tandem: other, billing_percent: 57}]  # 22.1 miles
  calls: [{"on": 2026-04-07, office: GLDLWAAADS0, route: tandem, minutes: 10220}]
  services:
    - {rate_code: dtt-ds1-8-25-fixed, start_date: 2026-03-01, miles: 23, ends: 1, billing_percent: 57}
    - {rate_code: dtt-ds1-8-25-mile, start_date: 2026-03-01, miles: 23, ends: 1, billing_percent: 57}
  charges: [{rate_code: install-trunk, quantity: 24, incurred_date: 2026-04-01}]
  bills:
    2026-05-01:
      lines:
        tst-8-25-fixed: [["10220", "1.49"]]
        tst-8-25-mile: [["10220", "2.95"]]
        tandem-switching: []
        dtt-ds1-8-25-fixed: [["1", "42.31"]]
        dtt-ds1-8-25-mile: [["1", "37.49"]]
        install-trunk: [["24", "1130.16"]]

- case: "7. First bill for flat-rated service"
  section: 2.3.11.A, 2.4.1.B, 2.4.1.C, 6.8.2
  account: {start: 2026-03-10, piu: 35}
  services:
    - {rate_code: ef-ds1, start_date: 2026-03-23}
    - {rate_code: dtt-ds1-8-25-fixed, start_date: 2026-03-23, miles: 9, ends: 2}
    - {rate_code: dtt-ds1-8-25-mile, start_date: 2026-03-23, miles: 9, ends: 2}
    - {rate_code: eo-port-ds1, start_date: 2026-03-23}
  charges:
    - {rate_code: ef-ds1-install, incurred_date: 2026-03-23}
    - {rate_code: install-trunk, quantity: 24, incurred_date: 2026-03-23}
    - {rate_code: access-order, incurred_date: 2026-03-23}
  bills:
    2026-04-10:
      total: "1541.31"
      lines:
        ef-ds1: [["0.65", "48.75"], ["0.65", "81.25"]]
        dtt-ds1-8-25-fixed: [["0.65", "57.89"], ["0.65", "96.49"]]
        dtt-ds1-8-25-mile: [["0.65", "10.04"], ["0.65", "16.73"]]
        eo-port-ds1: [["0.65", "45.40"], ["0.65", "75.66"]]
        ef-ds1-install: [["0.65", "357.50"]]
        install-trunk: [["15.6", "734.60"]]
        access-order: [["0.65", "17.00"]]

- case: "12. Toll-free queries"
  section: 6.1.3.C, 6.7.1.E, 6.8.4
  account: {start: 2026-07-01, piu: 75}
  calls:
    - {"on": 2026-07-07, kind: toll-free, calls: 37500}
    - {"on": 2026-07-07, kind: toll-free, calls: 12500, query: vertical}
  # Call records do not say which numbers were translated, so those are charged by count.
  charges: [{rate_code: tfc-pots, quantity: 30000, incurred_date: 2026-07-31}]
  bills:
    2026-08-01:
      total: "73.41"
      lines:
        tfc-query: [["12500", "43.75"]]
        tfc-pots: [["7500", "27.49"]]
        tfc-handling: [["3125", "2.17"]]

- case: "8. Assumed minutes: a two-way FGA service that records neither direction"
  section: 6.7.6
  account: {start: 2026-05-01, piu: 20}
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,neither,2026-05-01
  bills:
    2026-06-01:
      lines: {local-switching-orig: [["1303.2", "18.82"]], local-switching-term: [["1160.8", "1.37"]]}

- case: "8. Assumed minutes: a two-way FGA service that records 2,000 originating"
  section: 6.7.6
  account: {start: 2026-05-01, piu: 20}
  calls: [{"on": 2026-05-05, kind: originating, minutes: 2000, feature_group: A}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,originating,2026-05-01
  bills:
    2026-06-01:
      lines: {local-switching-orig: [["1600", "23.11"]], local-switching-term: [["864", "1.02"]]}

- case: "8. Assumed minutes: a two-way FGA service that records 3,500 originating"
  section: 6.7.6
  account: {start: 2026-05-01, piu: 20}
  calls: [{"on": 2026-05-05, kind: originating, minutes: 3500, feature_group: A}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,originating,2026-05-01
  bills:
    2026-06-01:
      lines: {local-switching-orig: [["2800", "40.43"]], local-switching-term: []}

- case: "8. Assumed minutes: a two-way FGB service that records 6,000 terminating"
  section: 6.7.6
  account: {start: 2026-05-01, piu: 20}
  calls: [{"on": 2026-05-05, kind: terminating, minutes: 6000, feature_group: B}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,B,1,two-way,terminating,2026-05-01
  bills:
    2026-06-01:
      lines: {local-switching-orig: [["2400", "34.66"]], local-switching-term: [["4800", "5.65"]]}

- case: "Terminating FGC is imputed from originating minutes other than toll-free"
  section: 6.7.6
  account: {start: 2026-05-01}
  calls:
    - {"on": 2026-05-05, minutes: 10000, feature_group: C}
    - {"on": 2026-05-05, minutes: 700, feature_group: C, kind: toll-free}
  tables:
    # 10,000 out and 12,000 in: (out + in) / out - 1 = 1.2
    traffic_studies: |
      office,feature_group,effective,terminating_ratio
      CMBRIDAADS0,C,2026-01-01,1.2
  bills:
    2026-06-01: {lines: {local-switching-term: [["12000", "14.14"]]}}
