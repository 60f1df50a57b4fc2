- case: "4. Terminating minutes take the last report"
  section: 2.3.9.B.2, 2.3.9.C.1.e
  account: {start: 2025-06-01, piu: 20}
  factors: [[piu, all, 35, 2025-01-10]]
  federal: &switching {local-switching-term: "0.000700"}
  calls: &june
    - {"on": 2025-06-10, kind: terminating, place: interstate, minutes: 60000}
    - {"on": 2025-06-10, kind: terminating, place: intrastate, minutes: 40000}
    - {"on": 2025-06-10, kind: terminating, minutes: 12345}
  bills:
    2025-07-01: {total: "33.62", lines: {local-switching-term: [["48024.25", "33.62"]]}}

- case: "4. Without a report, the order's PIU"
  section: 2.3.9.C.1.e
  account: {start: 2025-06-01, piu: 20}
  federal: *switching
  calls: *june
  bills:
    2025-07-01: {total: "34.91", lines: {local-switching-term: [["49876", "34.91"]]}}

- case: "4. Without any factor, 50"
  section: 2.3.9.C.1.e
  account: {start: 2025-06-01, piu: null}
  federal: *switching
  calls: *june
  bills:
    2025-07-01: {total: "32.32", lines: {local-switching-term: [["46172.5", "32.32"]]}}

- case: "5. When a new PIU bites"
  section: 2.3.9.C.1.a, 2.3.9.C.1.b
  account: {start: 2025-06-20, piu: 35}
  factors: [[piu, all, 60, 2025-07-14]]
  federal: *switching
  calls:
    - {"on": 2025-07-18, kind: terminating, minutes: 100000}
    - {"on": 2025-07-21, kind: terminating, minutes: 100000}
  bills:
    2025-07-20: {usage: "45.50"}
    2025-08-20: {usage: "28.00", adjustments: "0.00"}

- case: "7. Minutes round once for each tandem"
  section: 6.7.6
  account: {start: 2025-06-01}
  offices: [{clli: AAAAIDAADS0, tandem: own}, {clli: BBBBIDAADS0, tandem: other}]
  calls:
    - {"on": 2025-06-10, office: AAAAIDAADS0, seconds: 610}
    - {"on": 2025-06-11, office: AAAAIDAADS0, seconds: 1805}
    - {"on": 2025-06-12, office: AAAAIDAADS0, seconds: 59}
    - {"on": 2025-06-10, office: BBBBIDAADS0, seconds: 3000}
    - {"on": 2025-06-11, office: BBBBIDAADS0, seconds: 31}
  bills:
    2025-07-01: {minutes: {originating: {voip: 93}}}

- case: "7. The same calls at two offices behind one tandem are pooled"
  section: 6.7.6
  account: {start: 2025-06-01}
  offices: [{clli: AAAAIDAADS0, tandem: own}, {clli: BBBBIDAADS0, tandem: own}]
  calls:
    - {"on": 2025-06-10, office: AAAAIDAADS0, seconds: 2474}
    - {"on": 2025-06-10, office: BBBBIDAADS0, seconds: 3031}
  bills:
    2025-07-01: {minutes: {originating: {voip: 92}}}

- case: "8. Joint billing at 43 percent"
  section: 2.4.8
  account: {start: 2025-07-01}
  offices: [{clli: AAAAIDAADS0, v: 7060, h: 7841, tandem: other, billing_percent: 43}]  # 23 miles
  federal:
    tandem-transmission-fixed-orig: "0.000240"
    tandem-transmission-mile-orig: "0.000030"
    local-switching-orig: "0.001974"
    shared-port-orig: "0.000747"
    tandem-switching-orig: "0.01"
    common-transport-mux-orig: "0.01"
  calls: [{"on": 2025-07-08, office: AAAAIDAADS0, route: tandem, place: intrastate, minutes: 200000}]
  bills:
    2025-08-01:
      total: "624.18"
      lines:
        tandem-transmission-fixed-orig: [["200000", "20.64"]]
        tandem-transmission-mile-orig: [["200000", "59.34"]]
        local-switching-orig: [["200000", "394.80"]]
        shared-port-orig: [["200000", "149.40"]]

- case: "9. Originating toll-free"
  section: 6.1.2, 6.8.1
  account: {start: 2025-07-01}
  offices: [{clli: AAAAIDAADS0, v: 7060, h: 7841, tandem: own}]
  factors: [[piu, toll-free, 75, 2025-04-10]]
  federal:
    joint-tandem-transport-8yy: "0.001000"
    local-switching-orig-8yy: "0.000500"
    shared-port-orig-8yy: "0.000200"
    query-basic: "0.000200"
    query-complex: "0.000200"
    tandem-transmission-mile-orig: "0.01"
    tandem-switching-orig: "0.01"
  calls:
    - {"on": 2025-07-08, office: AAAAIDAADS0, route: tandem, kind: toll-free, minutes: 80000, calls: 25950}
    - {"on": 2025-07-08, office: AAAAIDAADS0, route: tandem, kind: toll-free, calls: 4100, query: vertical}
  bills:
    2025-08-01:
      total: "35.71"
      lines:
        joint-tandem-transport-8yy: [["20000", "20.00"]]
        local-switching-orig-8yy: [["20000", "10.00"]]
        shared-port-orig-8yy: [["20000", "4.00"]]
        query-basic: [["7512.5", "1.50"]]
        query-complex: [["1025", "0.21"]]

- case: "13. Proration"
  section: 2.4.1.C, 2.4.1.D
  account: {start: 2025-07-10, piu: 40}
  entered: &contract {icb-arrangement: "900"}
  services: &service [{rate_code: icb-arrangement, start_date: 2025-07-22}]
  bills:
    2025-08-10: {total: "882.00", lines: {icb-arrangement: [["0.6", "342.00"], ["0.6", "540.00"]]}}

- case: "13. A Federal Government account pays in arrears"
  section: 2.4.1.C
  account: {start: 2025-07-10, piu: 40, is_federal_government: true}
  entered: *contract
  services: *service
  bills:
    2025-08-10: {total: "342.00"}
    2025-09-10: {recurring: "540.00"}

- case: "13. Ended within the minimum period, it costs a whole month"
  section: 2.4.2
  account: {start: 2025-07-10, piu: 40}
  entered: *contract
  services: *service
  last_day: 2025-08-01
  bills:
    2025-08-10: {total: "540.00"}

# The first office develops 25, the second 75, and the account 50.
- case: "The originating PIU is developed each month, by office, and minutes still round at the tandem"
  section: 2.3.9.B.1, 6.7.6
  account: {start: 2025-06-01, piu: 90}
  offices: [{clli: AAAAIDAADS0, tandem: own}, {clli: BBBBIDAADS0, tandem: own}]
  federal: {local-switching-orig: "0.01"}
  calls:
    - {"on": 2025-06-10, office: AAAAIDAADS0, place: intrastate, minutes: 300}
    - {"on": 2025-06-10, office: AAAAIDAADS0, place: interstate, minutes: 100}
    - {"on": 2025-06-10, office: AAAAIDAADS0, minutes: 1000}
    - {"on": 2025-06-10, office: BBBBIDAADS0, place: intrastate, minutes: 100}
    - {"on": 2025-06-10, office: BBBBIDAADS0, place: interstate, minutes: 300}
    - {"on": 2025-06-10, office: BBBBIDAADS0, minutes: 200}
    - {"on": 2025-07-10, office: AAAAIDAADS0, minutes: 1000}
  bills:
    2025-07-01: {minutes: {originating: {voip: 1200, interstate: 800}}, usage: "12.00"}  # 400 + 750 + 50
    2025-08-01: {minutes: {originating: {voip: 750}}, adjustments: "0.00"}  # no call tells, so June's serves

- case: "One-time charges take the developed PIU where the customer gave none"
  section: 2.3.10.A.1
  account: {start: 2025-06-01, piu: null}
  federal: &install {trunk-install-first: "400.00"}
  calls: &quarter_interstate
    - {"on": 2025-06-10, place: intrastate, minutes: 300}
    - {"on": 2025-06-10, place: interstate, minutes: 100}
  charges: &trunk [{rate_code: trunk-install-first, incurred_date: 2025-06-12}]
  bills:
    2025-07-01: {one_time: "300.00"}

- case: "They take it too beside a separate terminating PIU"
  section: 2.3.10.A.1
  account: {start: 2025-06-01, piu: 60}
  factors: [[piu, terminating, 80, 2025-01-10]]
  federal: *install
  calls: *quarter_interstate
  charges: *trunk
  bills:
    2025-07-01: {one_time: "300.00"}

- case: "The customer's one PIU for all traffic covers its facilities"
  section: 2.3.9.B, 2.3.10.A
  account: {start: 2025-06-01, piu: 60}
  federal: *install
  calls: *quarter_interstate
  charges: *trunk
  bills:
    2025-07-01: {one_time: "160.00"}
