- kind: payment
  sheet: "1"
  section: "2.1"
  values: {days: 30}
- kind: late-charge
  sheet: "1"
  section: "2.2"
  values: {rate: late, basis: percent a month}
- kind: monthly
  sheet: "1"
  section: "2.3"
- kind: usage
  sheet: "1"
  section: "2.4"
- kind: piu
  sheet: "1"
  section: "2.5"
  values: {split: customer's PIU, default: 50}
