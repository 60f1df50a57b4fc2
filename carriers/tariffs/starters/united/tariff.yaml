tariff:
  name: WN U-11
  company: United Telephone Company of the Northwest d/b/a CenturyLink
  state: WA
  commission: Washington Utilities and Transportation Commission
federal: Tariff F.C.C. No. 9
unlisted_sheets:
  level: 0
  effective_date: 2014-04-01
  is_date_assumed: true
