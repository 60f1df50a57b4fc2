tariff:
  name: WN U-11
  company: United Telephone Company of the Northwest d/b/a CenturyLink
  state: WA
  commission: Washington Utilities and Transportation Commission
federal: Tariff F.C.C. No. 9
