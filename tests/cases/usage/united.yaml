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

- case: "700 calls are wholly interstate until they are reported; 500 and 900 calls take their own PIUs"
  section: 2.3.10.B.1, 2.3.10.B.4.c
  account: {start: 2026-02-10, piu: 40}
  factors:
    - [piu, "900", 80, 2026-01-05]
    - [piu, "500", 10, 2026-01-05]
    - [piu, "700", 25, 2026-03-15]
  calls:
    - {"on": 2026-02-17, minutes: 1000}
    - {"on": 2026-02-17, minutes: 2000, called: "7005550100"}
    - {"on": 2026-02-17, minutes: 3000, called: "9005550100"}
    - {"on": 2026-02-17, minutes: 4000, called: "5005550100"}
    - {"on": 2026-03-17, minutes: 2000, called: "7005550100"}
  bills:
    2026-03-10:
      minutes: {originating: {intrastate: 4800, interstate: 5200}}
      lines: {local-switching-orig: [["600", "8.66"], ["600", "8.66"], ["3600", "51.99"]]}
    2026-04-10: {lines: {local-switching-orig: [["1500", "21.66"]]}, adjustments: "0.00"}

- case: "Directory assistance has its own PIU, and pays no shared port"
  section: 2.3.10.B.5, 6.1.3.B.4
  account: {start: 2026-02-10, piu: 40}
  offices: [{clli: CMBRIDAADS0, tandem: other}]
  factors: [[piu, directory, 70, 2026-01-05]]
  tables:
    trunk_groups: |
      account,circuit,feature_group,trunks,start,use,recorded_as
      A-100,DA-1,D,4,2025-01-01,directory,TG 411
  calls:
    - {"on": 2026-02-17, kind: terminating, route: tandem, minutes: 10000, trunk: tg 411}
    - {"on": 2026-02-17, kind: terminating, route: tandem, minutes: 10000, trunk: other}
  bills:
    2026-03-10:
      lines:
        local-switching-term: [["3000", "3.53"], ["6000", "7.07"]]
        eo-shared-port: [["6000", "3.54"]]

- case: "LIDB, entrance facilities and direct trunks each have a PIU"
  section: 2.3.10.B.9-10
  account: {start: 2026-02-10, piu: 40}
  factors:
    - [piu, facility, 50, 2026-01-05]
    - [piu, entrance, 20, 2026-01-05]
    - [piu, direct-trunk, 70, 2026-01-05]
    - [piu, lidb, 90, 2026-01-05]
  services:
    - {rate_code: ef-ds1, start_date: 2025-01-01}
    - {rate_code: dtt-ds1-0-8-fixed, start_date: 2025-01-01, miles: 5, ends: 1}
    - {rate_code: eo-port-ds1, start_date: 2025-01-01}
  charges:
    - {rate_code: lidb-query, quantity: 10000, incurred_date: 2026-03-01}
    - {rate_code: ef-ds1-install, incurred_date: 2026-03-01}
  bills:
    2026-03-10:
      total: "656.96"
      lines:
        ef-ds1: [["0.8", "100.00"]]
        dtt-ds1-0-8-fixed: [["0.3", "22.16"]]
        eo-port-ds1: [["0.5", "58.20"]]
        lidb-query: [["1000", "36.60"]]
        ef-ds1-install: [["0.8", "440.00"]]

# 60% × 25% × ($125 − $85) = $6. The multiplexer is dearer interstate, and a port is no transport.
- case: "The facility PVU earns a credit on monthly transport"
  section: 2.3.12.B, 2.3.12.C.2, 2.3.12.C.5
  account: {start: 2026-02-10, piu: 40}
  factors: [[pvu, facility, 25, 2026-01-05]]
  federal: {ef-ds1: "85.00", mux-ds3-ds1: "310.00"}
  services:
    - {rate_code: ef-ds1, start_date: 2025-01-01}
    - {rate_code: mux-ds3-ds1, start_date: 2025-01-01}
    - {rate_code: eo-port-ds1, start_date: 2025-01-01}
  bills:
    2026-03-10: {total: "318.84"}  # 75.00 + 180.00 + 69.84 − 6.00

- case: "Shared use pays for the switched channels"
  section: 6.7.12
  account: {start: 2026-02-10}
  services: [{rate_code: ef-ds1, start_date: 2025-01-01, shared_channels: 6}]
  bills:
    2026-03-10: {total: "31.25"}  # 6/24 of $125

- case: "Toll-free and 900 miles run to the serving wire center"
  section: 6.7.11.J
  account: {start: 2026-02-10}
  offices: [{clli: PRSRWAAADS0, v: 7054, h: 7807, tandem: other}]  # 18 miles
  wire_center: {clli: YAKMWAAADS0, v: 7054, h: 7930}  # 39 miles
  calls:
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: 10000}
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: 20000, kind: toll-free}
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: 5000, called: "9005550100"}
  bills:
    2026-03-10:
      lines:
        tst-8-25-mile: [["10000", "3.96"]]
        tst-25-50-mile: [["20000", "17.94"], ["5000", "4.49"]]

- case: "Direct calls to a remote pay transmission from the host, and the shared port"
  section: 6.1.3.B.4, 6.7.1.G.3, 6.7.11.B
  account: {start: 2026-02-10}
  offices: [{clli: CMBRIDAADS0}, {clli: HOSTIDAADS0}]
  tables:
    routes: |
      office,route,start,from,to,segment,miles,calls
      CMBRIDAADS0,by the host,2025-01-01,CMBRIDAADS0,HOSTIDAADS0,host-remote,7,both
  calls: [{"on": 2026-02-17, minutes: 100000}]
  bills:
    2026-03-10:
      lines:
        tst-0-8-mile: [["100000", "14.00"]]
        tst-0-8-fixed: [["100000", "39.80"]]
        eo-shared-port: [["100000", "59.00"]]
        tandem-switching: []

- case: "Alternate routing goes by a share for Feature Group B, and by trunk group for D"
  section: 6.7.11.G
  account: {start: 2026-02-10}
  offices: [{clli: PRSRWAAADS0, v: 7054, h: 7807, tandem: other}]  # 18 miles
  tables:
    routes: |
      office,route,start,from,to,miles,overflow_percent,trunk_groups
      PRSRWAAADS0,overflow,2025-01-01,PRSRWAAADS0,OWNNIDAA01T,40,30,
      PRSRWAAADS0,second premises,2025-01-01,PRSRWAAADS0,OWNNIDAA01T,60,,TG2
  calls:
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: 10000, feature_group: B}
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: 20000, feature_group: D}
    - {"on": 2026-02-17, office: PRSRWAAADS0, route: tandem, minutes: 5000, feature_group: D, trunk: TG2}
  bills:
    2026-03-10:
      minutes: {originating: {intrastate: 35000}}
      lines:
        tst-8-25-mile: [["7000", "2.77"], ["20000", "7.92"]]
        tst-25-50-mile: [["3000", "2.76"]]
        tst-over-50-mile: [["5000", "6.90"]]

- case: "Feature Group A minutes are rounded for each line, and others for the office"
  section: 6.7.6
  account: {start: 2026-02-10}
  tables:
    trunk_groups: |
      account,circuit,feature_group,trunks,start
      A-100,L-1,A,1,2025-01-01
      A-100,L-2,A,1,2025-01-01
  calls:
    - {"on": 2026-02-17, minutes: "100.2", feature_group: A, trunk: L-1}
    - {"on": 2026-02-17, minutes: "200.2", feature_group: A, trunk: L-2}
    - {"on": 2026-02-17, minutes: "300.2", feature_group: D, trunk: T-1}
    - {"on": 2026-02-17, minutes: "400.2", feature_group: D, trunk: T-2}
  bills:
    2026-03-10: {lines: {local-switching-orig: [["101", "1.46"], ["201", "2.90"], ["701", "10.12"]]}}
