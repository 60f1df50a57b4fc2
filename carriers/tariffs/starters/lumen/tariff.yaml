tariff:
  name: Idaho Competitive Access Catalog
  company: CenturyLink Communications, LLC d/b/a LUMEN Technologies Group
  state: ID
  commission: Idaho Public Utilities Commission
federal: Tariff F.C.C. No. 1
