- case: "PVU example: the company's 10 and the customer's 40 give 46"
  section: "14"
  carrier: {pvu: 10}
  account: {start: 2026-01-01}
  factors: [[pvu, all, 40, 2026-01-05]]
  calls: &calls [{"on": 2026-01-13, place: intrastate, minutes: 100}]
  federal: {local-switching-direct-orig: "0.01"}
  bills:
    2026-02-01:
      minutes: {originating: {voip: 46, intrastate: 54}}
      lines: {local-switching-direct-orig: [["54", "2.10"], ["46", "0.46"]]}

- case: "PVU example: with no customer's factor, the company's 10"
  section: "14"
  carrier: {pvu: 10}
  account: {start: 2026-01-01}
  calls: *calls
  bills:
    2026-02-01: {minutes: {originating: {voip: 10, intrastate: 90}}}

- case: "PVU example: the customer's 100 gives 100, at the filed rate where that is the lower"
  section: "14"
  carrier: {pvu: 10}
  account: {start: 2026-01-01}
  factors: [[pvu, all, 100, 2026-01-05]]
  calls: *calls
  federal: {local-switching-direct-orig: "0.05"}
  bills:
    2026-02-01:
      minutes: {originating: {voip: 100, intrastate: 0}}
      lines: {local-switching-direct-orig: [["100", "3.88"]]}

- case: "Toll-free transit takes its own rate, page 125 prices its VoIP part, and a vertical query adds to the basic"
  section: 8.3.7, 8.4.1, 14.7
  account: {start: 2026-01-01}
  factors: [[pvu, all, 20, 2025-12-01]]
  federal: {8yy-transit-direct-orig: "0.001", 8yy-transit-indirect-orig: "0.001"}
  calls:
    - {"on": 2026-01-06, kind: toll-free, minutes: 10000, calls: 800, transit: "yes"}
    - {"on": 2026-01-06, kind: toll-free, minutes: 5000, calls: 200, transit: "yes", route: tandem, query: vertical}
  bills:
    2026-02-01:
      total: "50.90"
      lines:
        8yy-transit-direct-orig: [["8000", "22.82"]]
        voip-8yy-transit-direct-orig: [["2000", "5.71"]]
        8yy-transit-indirect-orig: [["4000", "13.68"]]
        voip-8yy-transit-indirect-orig: [["1000", "3.42"]]
        8yy-query-basic: [["800", "4.00"], ["200", "1.00"]]
        8yy-query-vertical: [["200", "0.27"]]

- case: "900 calls and 900 codes take the PIU for 900"
  section: 2.3.9(B)(1)(b), 2.3.10
  account: {start: 2026-02-10, piu: 40}
  factors: [[piu, "900", 75, 2026-01-05]]
  calls:
    - {"on": 2026-02-17, minutes: 1000}
    - {"on": 2026-02-17, minutes: 4000, called: "9005550100"}
    - {"on": 2026-02-17, minutes: 1000, called: "7005550100"}
  bills:
    2026-03-10: {lines: {local-switching-direct-orig: [["1200", "46.56"], ["1000", "38.80"]]}}
