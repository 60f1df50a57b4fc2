- {kind: non-payment, sheet: "42", section: 2.1.8, values: {days: 30}}
# Every issuing carrier pays interest at the tariff's factor, whether or not it filed a late charge.
- {kind: deposit, sheet: "67", section: 2.4.1(A), values: {rate: late-factor}}
- kind: dispute
  sheet: "69.1"
  section: 2.4.1(B)(5)
  values: {grace_days: 10, interest_from: end of grace, rate: late-factor, legal_maximum: false}
- {kind: netting, sheet: "70", section: 2.4.1(B), values: {days: 31}}
