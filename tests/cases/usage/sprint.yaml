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
