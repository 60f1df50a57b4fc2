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
