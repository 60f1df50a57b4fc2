# A made-up tariff. The company, the wording and the figures are invented.
tariff:
  code: clearwater
  name: Access Tariff No. 1
  company: Clearwater Valley Telephone Company
  state: ID
  commission: Idaho Public Utilities Commission
sheets:
  - number: Title
    title: Intrastate access service
    text: |
      This tariff gives the terms and the prices on which Clearwater Valley Telephone Company lets other carriers use its network to begin and to end calls within Idaho.

      It covers the exchanges of Alder Flat, Kettle Creek and Upper Fork. Anyone may read it at the Company's office in Alder Flat during business hours.
  - number: "2"
    title: Symbols
    text: |
      A letter in the right margin shows how a line differs from the revision that it replaces. The check sheet, Sheet 1, gives the revision of every sheet. {{terms: symbols}}
    terms:
      - {kind: symbols, section: "1.1"}
  - number: "3"
    title: What the Company undertakes
    text: |
      2.1 The Company connects a customer's network to its subscribers' lines, where it has the plant to do so. It does not carry the call beyond the point of connection, and makes no promise about what happens to it there.

      2.2 The Company may take equipment out of service to maintain it. It gives the customer two business days of warning, unless the fault will not wait.

      2.3 A customer must not alter or withhold the calling number in order to make a call look interstate or local.
  - number: "4"
    title: Bills and payment
    text: |
      3.1 The Company sends a bill once a month. Usage is billed after the month ends, and monthly charges before it begins, at the rates on Sheets 6 and 7. A bill is due 30 days after its date. If that day is a weekend, New Year's Day, Independence Day, Thanksgiving or Christmas, it moves forward from a Sunday or Monday, and back from any other day. {{terms: payment}}

      3.2 A customer that doubts a charge tells the Company in writing which charge it is and why, and pays the rest of the bill on time.

      3.3 An amount that is not paid by its due date bears the late factor of {{late-factor}} for each day, compounded. {{terms: late-charge}}
    rates:
      - {section: "3.3", code: late-factor, name: Late payment factor, kind: percent, unit: day, amount: "0.000329"}
    terms:
      - {kind: payment, section: "3.1", values: {days: 30, holidays: [New Year, Independence, Thanksgiving, Christmas Day]}}
      - {kind: late-charge, section: "3.3", values: {rate: late-factor}}
  - number: "5"
    title: Measuring calls
    text: |
      4.1 The Company times each call at its end office, adds up the seconds for the month, and rounds the sum up to a whole minute. {{terms: usage}}

      4.2 A call is intrastate when both of its numbers are in Idaho. Where the numbers do not show this, the customer's percent of interstate use divides the minutes. {{terms: piu}}
    terms:
      - {kind: usage, section: "4.1"}
      - {kind: piu, section: "4.2"}
  - number: "6"
    title: Usage rates
    text: |
      5.1 These rates apply to each intrastate minute, measured as Sheet 5 describes, and to each toll-free query.
    rates:
      - {section: "5.1", code: switching-orig, name: Local switching, qualifier: originating, kind: usage, unit: minute, amount: "0.021500", applies: minutes originating}
      - {section: "5.1", code: switching-toll-free, name: Local switching, qualifier: toll-free, kind: usage, unit: minute, amount: "0.000000", applies: minutes toll-free}
      - {section: "5.1", code: switching-term, name: Local switching, qualifier: terminating, kind: usage, unit: minute, amount: "0.000000", applies: minutes terminating}
      - {section: "5.2", code: transport, name: Tandem transport, kind: usage, unit: minute, amount: "0.000900", applies: minutes tandem}
      - {section: "5.3", code: query, name: Toll-free query, kind: usage, unit: query, amount: "0.000200", applies: queries}
  - number: "7"
    title: Monthly and one-time rates
    text: |
      6.1 A facility is charged from the day on which the Company tells the customer that it is ready, and for one month at least. {{terms: monthly}}
    rates:
      - {section: "6.1", code: entrance-ds1, name: Entrance facility, qualifier: DS1, kind: monthly, unit: circuit, amount: "148.00"}
      - {section: "6.2", code: installation, name: Installation, kind: nonrecurring, unit: trunk, amount: "215.00"}
    terms:
      - {kind: monthly, section: "6.1"}
  - number: "8"
    title: Call records on tape
    text: |
      7.1 On request, the Company copies a month's call records to magnetic tape and sends it by post.
    rates:
      - {section: "7.1", code: tape, name: Call records on tape, kind: nonrecurring, unit: tape, amount: "60.00"}
