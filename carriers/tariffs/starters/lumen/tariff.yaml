tariff:
  name: Idaho Competitive Access Catalog
  company: CenturyLink Communications, LLC d/b/a LUMEN Technologies Group
  state: ID
  commission: Idaho Public Utilities Commission
federal: Tariff F.C.C. No. 1
unlisted_sheets:
  level: null
  effective_date: 2014-07-19
  is_date_assumed: true
