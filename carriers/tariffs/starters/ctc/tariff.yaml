tariff:
  name: Idaho PUC No. 2
  company: CTC Telecom, Inc.
  state: ID
  commission: Idaho Public Utilities Commission
federal: CTC interstate rates
