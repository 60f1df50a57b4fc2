tariff:
  name: Idaho P.U.C. Price List No. 5
  company: Sprint Communications
  state: ID
  commission: Idaho Public Utilities Commission
  sheet_word: Page
federal: Tariff F.C.C. No. 13
