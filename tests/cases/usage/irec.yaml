- case: "5. Measured PIU and minute rounding"
  section: 2.3.9(A)(2), 2.3.10, 5.7.4
  carrier: {issuer: custer}
  account: {start: 2025-03-01}
  offices: [{clli: AAAAIDAADS0}, {clli: BBBBIDAADS0}]
  calls:
    - {"on": 2025-03-04, office: AAAAIDAADS0, place: interstate, minutes: "16500.08"}
    - {"on": 2025-03-04, office: AAAAIDAADS0, place: intrastate, minutes: "24750.12"}
    - {"on": 2025-03-04, office: BBBBIDAADS0, place: interstate, minutes: "2182.525"}
    - {"on": 2025-03-04, office: BBBBIDAADS0, place: intrastate, minutes: "6547.575"}
  bills:
    2025-04-01: {total: "841.94", lines: {custer-lt-orig: [["24750.6", "665.79"], ["6548.25", "176.15"]]}}

- case: "6. Off-peak discount, which Memorial Day does not earn"
  section: 5.7.5
  carrier: {issuer: cambridge}
  account: {start: 2025-05-01}
  calls:
    - {"on": 2025-05-26, place: intrastate, minutes: 20000}
    - {"on": 2025-05-24, place: intrastate, minutes: 8000}  # a Saturday
  bills:
    2025-06-01: {total: "500.71", lines: {cambridge-lt-orig: [["20000", "403.80"], ["8000", "96.91"]]}}

- case: "7. A designated PIU, then PVU"
  section: 2.3.9(B)(2), 2.3.11
  carrier: {issuer: custer}
  account: {start: 2025-04-10}
  factors:
    - [piu, all, 70, 2025-01-10]
    - [pvu, all, 20, 2025-01-10]
    - [piu, all, 50, 2025-05-21, designated]
  calls:
    - {"on": 2025-04-15, kind: terminating, minutes: 100000}
    - {"on": 2025-05-15, kind: terminating, minutes: 100000}
  bills:
    2025-05-10: {minutes: {terminating: {voip: 6000, intrastate: 24000}}}
    2025-06-10: {minutes: {terminating: {voip: 10000, intrastate: 40000}}}

- case: "7. Albion is among the carriers that take no PVU"
  section: 2.3.11
  carrier: {issuer: albion}
  account: {start: 2025-05-10, piu: null}
  factors: [[pvu, all, 20, 2025-01-10]]
  calls: [{"on": 2025-05-15, kind: terminating, minutes: 100000}]
  bills:
    2025-06-10: {minutes: {terminating: {voip: 0, intrastate: 50000}}}

- case: "10. Tandem switched transport, at 23 miles and at none"
  section: 5.2.2(A)(2)
  carrier: {issuer: direct}
  account: {start: 2025-08-01}
  offices: [{clli: RKLDIDAADS0, v: 7070, h: 7800, tandem: own}, {clli: ZEROIDAADS0, tandem: own}]
  calls:
    - {"on": 2025-08-05, office: RKLDIDAADS0, route: tandem, place: intrastate, minutes: 60000}
    - {"on": 2025-08-05, office: ZEROIDAADS0, route: tandem, place: intrastate, minutes: 60000}
  bills:
    2025-09-01:
      total: "368.65"
      lines: {direct-tsf-orig: [["60000", "117.85"]], direct-tst-orig: [["60000", "250.80"]]}

- case: "11. Special access first bill"
  section: 6.1.2, 6.2.3, 2.4.1(B)(8)
  carrier: {issuer: columbine}
  account: {start: 2025-07-01, piu: 50}
  services: &circuit
    - {rate_code: columbine-ct-dds, quantity: 2, start_date: 2025-07-14}
    - {rate_code: columbine-cm-dds-fixed, start_date: 2025-07-14, miles: 15, ends: 2}
    - {rate_code: columbine-cm-dds-mile, start_date: 2025-07-14, miles: 15, ends: 2}
  charges: &installation [{rate_code: columbine-ct-dds-nrc, quantity: 2, incurred_date: 2025-07-14}]
  bills:
    2025-08-01: {recurring: "764.80", one_time: "741.00", total: "1505.80"}

- case: "11. Disconnected within its first month, it owes the minimum"
  section: 4.8.1
  carrier: {issuer: columbine}
  account: {start: 2025-07-01}
  services: *circuit
  charges: *installation
  last_day: 2025-07-25
  bills:
    2025-08-01: {recurring: "478.00", one_time: "741.00"}

- case: "8. Originating FGC factoring"
  section: 5.7.4
  carrier: {issuer: farmers}
  account: {start: 2025-06-01}
  tables:
    usage_summaries: |
      account,office,date,traffic,minutes,messages,feature_group
      A-100,CMBRIDAADS0,2025-06-30,originating,7000,1000,C
    traffic_studies: |
      office,feature_group,effective,completion_ratio,minutes_per_attempt
      CMBRIDAADS0,C,2025-01-01,75%,0.4
  bills:
    2025-07-01: {total: "210.58", lines: {farmers-lt-orig: [["7534", "210.58"]]}}

- case: "9. Assumed minutes: three originating FGA lines"
  section: 5.7.4
  carrier: {issuer: rural}
  account: {start: 2025-07-01, piu: 40}
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,3,originating,neither,2025-07-01
  bills:
    2025-08-01: {total: "46.72", lines: {rural-lt-orig: [["2718", "46.72"]]}}

- case: "9. A two-way line measured one way bills 4,195 minutes for 3,900, and 4,600 for 4,600"
  section: 5.7.4
  carrier: {issuer: rural}
  account: {start: 2025-07-01}
  calls:
    - {"on": 2025-07-08, minutes: 3900, feature_group: A}
    - {"on": 2025-08-05, minutes: 4600, feature_group: A}
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,originating,2025-07-01
  bills:
    2025-08-01: {minutes: {originating: {intrastate: 4195}}}
    2025-09-01: {minutes: {originating: {intrastate: 4600}}}

- case: "The originating PIU is developed from calls, but not for Feature Group B"
  section: 2.3.9(A)(1)-(2)
  carrier: &custer {issuer: custer}
  account: {start: 2026-02-10, piu: 90}
  calls:
    - {"on": 2026-02-17, place: intrastate, minutes: 300}
    - {"on": 2026-02-17, place: interstate, minutes: 100}
    - {"on": 2026-02-17, minutes: 1000}
    - {"on": 2026-02-17, minutes: 2000, feature_group: B}
  bills:
    2026-03-10: {minutes: {originating: {intrastate: 1250}}}  # 300 + 750 + 200

- case: "Originating VoIP takes the interstate rate, by a PVU of its own"
  section: 2.3.11
  carrier: *custer
  account: {start: 2026-02-10}
  factors: [[pvu, all, 50, 2026-01-05], [pvu, originating, 20, 2026-03-15]]
  entered: {custer-ls-orig: "0.02"}
  federal: {custer-ls-orig: "0.005"}
  calls:
    - {"on": 2026-02-17, place: intrastate, minutes: 10000}
    - {"on": 2026-03-17, place: intrastate, minutes: 10000}
  bills:
    2026-03-10: {lines: {custer-ls-orig: [["10000", "200.00"]]}}
    2026-04-10: {lines: {custer-ls-orig: [["8000", "160.00"], ["2000", "10.00"]]}}

- case: "WATS pays no common line, and line-side minutes with answer supervision the terminating rate"
  section: 3.2.3, 3.5.4(C)
  carrier: *custer
  account: {start: 2026-02-10}
  entered: {custer-ccl-orig: "0.01", custer-ccl-term: "0.03"}
  tables:
    usage_summaries: |
      account,office,date,traffic,minutes,feature_group,service
      A-100,CMBRIDAADS0,2026-02-17,O,1000,D,
      A-100,CMBRIDAADS0,2026-02-17,O,2000,D,wats
      A-100,CMBRIDAADS0,2026-02-17,O,4000,A,forwarded
  bills:
    2026-03-10:
      lines: {custer-ccl-orig: [["1000", "10.00"]], custer-ccl-term: [["4000", "120.00"]]}

# The host's two segments have three of Direct's ends between them.
- case: "A remote's tandem calls pay each segment, and each of its ends"
  section: 5.2.2(A)(2)
  carrier: {issuer: direct}
  account: {start: 2026-02-10}
  offices: [{clli: CMBRIDAADS0}]
  tables:
    offices: |
      office,carrier,state,time_zone
      REMOIDAADS0,WEISER,ID,America/Boise
      HOSTIDAADS0,WEISER,ID,America/Boise
    routes: |
      office,route,start,from,to,segment,miles
      REMOIDAADS0,by the host,2025-01-01,REMOIDAADS0,HOSTIDAADS0,host-remote,10
      REMOIDAADS0,by the host,2025-01-01,HOSTIDAADS0,OTHRIDAA01T,to-tandem,30
  calls: [{"on": 2026-02-17, office: REMOIDAADS0, route: tandem, place: intrastate, minutes: 10000}]
  bills:
    2026-03-10:
      lines:
        direct-tsf-orig: [["10000", "8.54"], ["10000", "25.62"]]
        direct-tst-orig: [["10000", "41.80"], ["10000", "20.90"]]

- case: "An unmeasured line that leaves after 10 days pays a month of assumed minutes"
  section: 2.4.2, 5.7.3
  carrier: *custer
  account: {start: 2026-02-10}
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,start,end
      A-100,L-1,CMBRIDAADS0,A,1,O,2026-02-12,2026-02-21
  bills:
    2026-03-10: {minutes: {originating: {intrastate: 1510}}}
