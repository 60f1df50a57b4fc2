tariff:
  name: Idaho PUC No. 2
  company: CTC Telecom, Inc.
  state: ID
  commission: Idaho Public Utilities Commission
federal: CTC interstate rates
unlisted_sheets:
  level: 0
  effective_date: 1999-11-09
  is_date_assumed: true
