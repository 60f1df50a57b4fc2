- case: "6. A month of FGD usage"
  section: 2.3.10, 3.7(B), 6.7.4, 6.7.5
  account: {start: 2025-09-01, piu: 35}
  # The case puts every minute in one group, so its queries are on calls of no length.
  calls:
    - {"on": 2025-09-09, minutes: "10000.2"}
    - {"on": 2025-09-13, minutes: "4000.1"}  # a Saturday
    - {"on": 2025-09-09, kind: toll-free, calls: 2000}
    - {"on": 2025-09-09, kind: toll-free, calls: 300, query: vertical}
  bills:
    2025-10-01:
      total: "463.11"
      lines:
        transport-premium: [["6500.65", "121.37"], ["2600.65", "29.13"]]
        switching-ls2: [["6500.65", "121.37"], ["2600.65", "29.13"]]
        ccl-originating: [["9100", "156.16"]]
        query-800-basic: [["1300", "4.55"]]
        query-800-vertical: [["195", "1.40"]]

- case: "11. A special access circuit: installation and the monthly rates"
  section: 7.3.1, 7.4
  account: {start: 2025-02-01, piu: 35}
  services: &circuit
    - {rate_code: ct-voice-4w-monthly, quantity: 2, start_date: 2025-03-01}
    - {rate_code: mileage-analog-monthly, start_date: 2025-03-01}
    - {rate_code: special-surcharge, start_date: 2025-03-01}
    - {rate_code: station-equipment-recovery, start_date: 2025-03-01}
  charges: [{rate_code: ct-voice-4w-install, quantity: 2, incurred_date: 2025-03-01}]
  bills:
    2025-03-01: {total: "339.86"}
    2025-04-01: {recurring: "339.86", one_time: "446.48"}

- case: "11. Ended on its twelfth day, the circuit owes the minimum month"
  section: 2.4.2, 5.8
  account: {start: 2025-02-01}
  services: *circuit
  last_day: 2025-03-12
  bills:
    2025-03-01: {total: "339.86"}
    2025-04-01: {total: "0.00"}

- case: "11. Ended on 12 June, June costs 135.94 of the 339.86 paid in advance"
  section: 2.4.1(D)
  account: {start: 2025-05-01}
  services: *circuit
  last_day: 2025-06-12
  bills:
    2025-06-01: {total: "339.86"}
    2025-07-01: {total: "-203.92"}

- case: "7. Factored originating minutes"
  section: 6.7.4
  account: {start: 2025-03-01}
  calls: [{"on": 2025-03-04, minutes: 7000, calls: 1000, feature_group: C}]
  tables:
    traffic_studies: |
      office,feature_group,effective,completion_ratio,minutes_per_attempt
      CMBRIDAADS0,C,2025-01-01,0.75,0.4
  bills:
    2025-04-01:
      total: "410.59"
      lines:
        transport-premium: [["7534", "140.66"]]
        switching-ls2: [["7534", "140.66"]]
        ccl-originating: [["7533", "129.27"]]

- case: "8. Assumed minutes: a two-way FGA service that measures 1,000 originating"
  section: 6.7.4(A)-(B)
  account: {start: 2026-01-01}
  calls: [{"on": 2026-01-06, minutes: 1000, feature_group: A}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,originating,2026-01-01
  bills:
    2026-02-01: {minutes: {originating: {intrastate: 1000}, terminating: {intrastate: 1451}}}

- case: "8. Assumed minutes: a two-way FGA service that measures 2,000 originating"
  section: 6.7.4(A)-(B)
  account: {start: 2026-01-01}
  calls: [{"on": 2026-01-06, minutes: 2000, feature_group: A}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,originating,2026-01-01
  bills:
    2026-02-01: {minutes: {originating: {intrastate: 2000}, terminating: {intrastate: 1080}}}

- case: "8. Assumed minutes: a two-way FGA service that measures 3,500 originating"
  section: 6.7.4(A)-(B)
  account: {start: 2026-01-01}
  calls: [{"on": 2026-01-06, minutes: 3500, feature_group: A}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,A,1,two-way,originating,2026-01-01
  bills:
    2026-02-01: {minutes: {originating: {intrastate: 3500}}, lines: {ccl-terminating: []}}

- case: "8. Assumed minutes: a two-way FGB service that measures 6,000 originating"
  section: 6.7.4(A)-(B)
  account: {start: 2026-01-01}
  calls: [{"on": 2026-01-06, minutes: 6000, feature_group: B}]
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,measured,start
      A-100,LINE-1,CMBRIDAADS0,B,1,two-way,originating,2026-01-01
  bills:
    2026-02-01: {minutes: {originating: {intrastate: 6000}, terminating: {intrastate: 3000}}}

- case: "9. Resale credit on common line, reused for two months"
  section: 3.4(E), 3.7(C)
  account: {start: 2025-05-01}
  offices: [{clli: XXXXIDAADS0}, {clli: YYYYIDAADS0}]
  tables:
    resale_reports: |
      account,bill_date,received,outward,inward,unit
      A-100,2025-04-20,2025-05-05,50,25,hours
    usage_summaries: |
      account,office,date,traffic,minutes,feature_group
      A-100,XXXXIDAADS0,2025-05-15,O,6000,A
      A-100,YYYYIDAADS0,2025-05-15,O,2000,A
      A-100,XXXXIDAADS0,2025-05-15,T,900,A
      A-100,YYYYIDAADS0,2025-05-15,T,300,A
      A-100,XXXXIDAADS0,2025-06-15,O,6000,A
      A-100,YYYYIDAADS0,2025-06-15,O,2000,A
      A-100,XXXXIDAADS0,2025-06-15,T,900,A
      A-100,YYYYIDAADS0,2025-06-15,T,300,A
      A-100,XXXXIDAADS0,2025-07-15,O,6000,A
      A-100,YYYYIDAADS0,2025-07-15,O,2000,A
      A-100,XXXXIDAADS0,2025-07-15,T,900,A
      A-100,YYYYIDAADS0,2025-07-15,T,300,A
      A-100,XXXXIDAADS0,2025-08-15,O,6000,A
      A-100,YYYYIDAADS0,2025-08-15,O,2000,A
      A-100,XXXXIDAADS0,2025-08-15,T,900,A
      A-100,YYYYIDAADS0,2025-08-15,T,300,A
  bills:
    2025-06-01: &credited
      lines:
        ccl-originating: [["3750", "64.35"], ["1250", "21.45"]]
        ccl-terminating: [["0", "0.00"], ["0", "0.00"]]
        transport-premium: [["6000", "112.02"], ["2000", "37.34"], ["900", "16.80"], ["300", "5.60"]]
    2025-07-01: *credited
    2025-08-01: *credited
    2025-09-01:  # 157.87
      adjustments: "0.00"
      lines:
        ccl-originating: [["6000", "102.96"], ["2000", "34.32"]]
        ccl-terminating: [["900", "15.44"], ["300", "5.15"]]

- case: "The tariff's example of a tandem's 800 usage: IC-A's 4,000 minutes, with 1,000 queries added"
  section: 6.7.1(C)
  account: {start: 2026-01-01}
  offices: [{clli: EO01IDAADS0}, {clli: EO02IDAADS0}, {clli: EO03IDAADS0}]
  tables:
    office_shares: &ratios |
      office,tandem,basis,effective,own,whole
      EO01IDAADS0,OTHRIDAA01T,toll-free minutes,2026-01-01,2000,10000
      EO02IDAADS0,OTHRIDAA01T,toll-free minutes,2026-01-01,3000,10000
      EO03IDAADS0,OTHRIDAA01T,toll-free minutes,2026-01-01,5000,10000
    tandem_counts: |
      account,tandem,date,traffic,minutes,queries
      A-100,OTHRIDAA01T,2026-01-31,toll-free,4000,1000
  bills:
    2026-02-01:
      lines:
        switching-ls2: [["800", "14.94"], ["1200", "22.40"], ["2000", "37.34"]]
        query-800-basic: [["200", "0.70"], ["300", "1.05"], ["500", "1.75"]]

- case: "The same example: IC-B's 6,000 minutes"
  section: 6.7.1(C)
  account: {start: 2026-01-01}
  offices: [{clli: EO01IDAADS0}, {clli: EO02IDAADS0}, {clli: EO03IDAADS0}]
  tables:
    office_shares: *ratios
    tandem_counts: |
      account,tandem,date,traffic,minutes
      A-100,OTHRIDAA01T,2026-01-31,toll-free,6000
  bills:
    2026-02-01: {lines: {switching-ls2: [["1200", "22.40"], ["1800", "33.61"], ["3000", "56.01"]]}}

- case: "A secondary carrier with a quarter of the lines: transport only on originating FGA"
  section: 6.7.1(B)(4)-(5)
  account: {start: 2026-01-01}
  tables:
    office_shares: |
      office,tandem,basis,effective,own,whole
      CMBRIDAADS0,OTHRIDAA01T,subscriber lines,2026-01-01,500,2000
    tandem_counts: |
      account,tandem,date,traffic,minutes,feature_group,secondary
      A-100,OTHRIDAA01T,2026-01-31,originating,4000,A,yes
      A-100,OTHRIDAA01T,2026-01-31,terminating,8000,A,yes
      A-100,OTHRIDAA01T,2026-01-31,originating,12000,B,yes
  bills:
    2026-02-01:
      total: "233.65"
      lines:
        transport-non-premium: [["1000", "18.67"]]
        switching-non-premium: [["1000", "18.67"], ["2000", "37.34"], ["3000", "56.01"]]
        ccl-originating: [["1000", "17.16"], ["3000", "51.48"]]
        ccl-terminating: [["2000", "34.32"]]

- case: "Non-premium minutes take their own rates, and premium FGB takes LS1"
  section: 6.7.1(B)
  account: {start: 2026-01-01}
  calls:
    - {"on": 2026-01-06, minutes: 1000, feature_group: B, premium: non-premium}
    - {"on": 2026-01-06, minutes: 2000, feature_group: B, premium: premium}
  bills:
    2026-02-01:
      total: "163.50"
      lines:
        transport-non-premium: [["1000", "18.67"]]
        switching-non-premium: [["1000", "18.67"]]
        transport-premium: [["2000", "37.34"]]
        switching-ls1: [["2000", "37.34"]]
        ccl-originating: [["1000", "17.16"], ["2000", "34.32"]]

- case: "WATS pays no common line, and line-side minutes with answer supervision the terminating rate"
  section: 3.2(G), 3.7(E)(3)
  account: {start: 2026-02-10}
  entered: {ccl-terminating: "0.03"}
  tables:
    trunk_groups: |
      account,circuit,feature_group,trunks,start,use
      A-100,W-1,D,2,2025-01-01,wats
      A-100,L-1,A,2,2025-01-01,forwarded
  calls:
    - {"on": 2026-02-17, minutes: 1000}
    - {"on": 2026-02-17, minutes: 2000, trunk: W-1}
    - {"on": 2026-02-17, minutes: 3000, trunk: W-1, kind: terminating}
    - {"on": 2026-02-17, minutes: 4000, trunk: L-1, feature_group: A}
  bills:
    2026-03-10:
      lines:
        ccl-originating: [["1000", "17.16"]]
        ccl-terminating: [["4000", "120.00"]]
        switching-ls2: [["1000", "18.67"], ["2000", "37.34"], ["3000", "56.01"]]

- case: "A WATS line pays the greater of assumed and measured minutes, in each direction"
  section: 6.7.4(A)
  account: {start: 2026-02-10}
  tables:
    unmeasured_lines: |
      account,circuit,office,feature_group,quantity,calling,start,measured,use
      A-100,W-1,CMBRIDAADS0,A,1,two-way,2025-01-01,wats-office,wats
    usage_summaries: |
      account,office,date,traffic,minutes,feature_group,service
      A-100,CMBRIDAADS0,2026-02-17,O,2000,A,wats
      A-100,CMBRIDAADS0,2026-02-17,T,400,A,wats
  bills:
    2026-03-10:
      minutes: {originating: {intrastate: 2000}, terminating: {intrastate: 1451}}
      lines: {ccl-originating: [], ccl-terminating: []}

# In service from March 3 through 12, and 21 days short of April 3. The first 7 days are on the bill before.
- case: "Trunks that leave early pay estimated usage for the rest of the month"
  section: 2.4.2
  account: {start: 2026-02-10}
  tables:
    trunk_groups: |
      account,circuit,feature_group,trunks,start,end
      A-100,T-1,D,6,2026-03-03,2026-03-12
  calls:
    - {"on": 2026-03-04, minutes: 700}
    - {"on": 2026-03-11, minutes: 300}
  bills:
    2026-03-10: {minutes: {originating: {intrastate: 700}}}
    2026-04-10: {minutes: {originating: {intrastate: 2400}}, adjustments: "0.00"}  # 300 + 1,000 ÷ 10 × 21

- case: "Beside trunks that stay, only their share of the usage goes on"
  section: 2.4.2
  account: {start: 2026-02-10}
  tables:
    trunk_groups: |
      account,circuit,feature_group,trunks,start,end
      A-100,T-1,D,6,2026-02-10,2026-02-16
      A-100,T-2,D,18,2025-01-01,
  calls: [{"on": 2026-02-11, minutes: 2800}]
  bills:
    2026-03-10: {minutes: {originating: {intrastate: 4900}}}  # 2,800 + 2,800 × 6/24 ÷ 7 × 21
