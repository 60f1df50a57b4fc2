# Read from copies of varying age. A period without a start date has no known beginning.
# Only a new database reads this. A change here needs a migration too, for offices that are installed.
procedures:
  - name: Idaho, fully regulated (Idaho Code 61-307)
    state: ID
    is_default: true
    notice:
      - {change: other, days: 30, citation: Idaho Code 61-307}
  - name: Idaho, price list (Idaho Code 62-606)
    state: ID
    notice:
      - {change: other, days: 10, citation: Idaho Code 62-606}
      - {change: reduction, days: 0, citation: Idaho Code 62-606}
      - {change: nonrecurring, days: 0, citation: Idaho Code 62-606}
  - name: Washington (WAC 480-80-121)
    state: WA
    is_default: true
    increase_bar_days: 365
    citation: WAC 480-80-121
    notice:
      - {change: other, days: 30, citation: WAC 480-80-121}
      - {change: reduction, days: 10, citation: WAC 480-80-121}
  - name: FCC, streamlined
    is_default: true
    <<: &thirty-days {minimum_days: 30, spares_competitive: true, citation: 47 CFR 61.59}
    notice:
      - {change: other, days: 15, is_exact: true, citation: 47 CFR 61.58}
      - {change: reduction, days: 7, is_exact: true, citation: 47 CFR 61.58}
      - &correction {change: correction, days: 3, citation: 47 CFR 61.58}
      - &deferral {change: deferral, days: 3, citation: 47 CFR 61.58}
  - name: FCC, not streamlined, dominant carrier
    regulation: price-cap
    <<: *thirty-days
    notice:
      - {change: other, days: 16, citation: 47 CFR 61.58}
      - *correction
      - *deferral
  - name: FCC, not streamlined, non-dominant carrier
    regulation: competitive
    <<: *thirty-days
    notice:
      - {change: other, days: 1, citation: 47 CFR 61.58}
      - *correction
      - *deferral
  - name: FCC, not streamlined, carrier outside price caps
    regulation: rate-of-return
    <<: *thirty-days
    notice:
      - {change: other, days: 35, citation: 47 CFR 61.58(e)}
      - {change: increase, days: 45, citation: 47 CFR 61.58(e)}
      - {change: new, days: 45, citation: 47 CFR 61.58(e)}
      - {change: structure, days: 45, citation: 47 CFR 61.58(e)}
      - *correction
      - *deferral

caps:
  - {element: toll-free-end-office, start_date: 2020-12-28, limit: frozen, citation: &toll-free "47 CFR 51.907(i)-(k), 51.909(l)-(o), 51.911(e)"}
  - {element: toll-free-end-office, start_date: 2021-07-01, limit: interstate, citation: *toll-free}
  - {element: toll-free-end-office, start_date: 2022-07-01, limit: halfway, amount: "0", citation: *toll-free}
  - {element: toll-free-end-office, start_date: 2023-07-01, amount: "0", citation: *toll-free}
  - {element: toll-free-transport, start_date: 2020-12-28, limit: frozen, citation: *toll-free}
  - {element: toll-free-transport, start_date: 2021-07-01, amount: "0.001", citation: *toll-free}
  - {element: query, start_date: 2020-12-28, limit: frozen, citation: *toll-free}
  - {element: query, start_date: 2021-07-01, amount: "0.004248", citation: *toll-free}
  - {element: query, start_date: 2022-07-01, limit: halfway, amount: "0.0002", citation: *toll-free}
  - {element: query, start_date: 2023-07-01, amount: "0.0002", citation: *toll-free}
  - {element: terminating-end-office, regulation: price-cap, start_date: 2017-07-01, amount: "0", citation: 47 CFR 51.907(g)}
  # From this date both kinds of incumbent are at zero, and so is a competitor, which may not exceed them.
  - {element: terminating-end-office, start_date: 2020-07-01, amount: "0", citation: "47 CFR 51.907(g), 51.909(j), 51.911(c)"}
  - {element: terminating-tandem, regulation: price-cap, start_date: 2018-07-01, amount: "0", citation: 47 CFR 51.907(h)}
  - {element: composite, regulation: competitive, start_date: 2013-07-01, limit: incumbent, citation: "47 CFR 61.26, 51.911(c)"}
