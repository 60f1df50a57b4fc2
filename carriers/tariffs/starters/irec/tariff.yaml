tariff:
  name: Idaho PUC Tariff No. 3
  company: Idaho Rural Exchange Carriers
  state: ID
  commission: Idaho Public Utilities Commission
federal: Interstate tariffs of the Idaho rural carriers
issuers:
  albion: Albion
  cambridge: Cambridge
  columbine: Columbine
  custer: Custer
  direct: Direct Communications Rockland
  farmers: Farmers Mutual
  filer: Filer Mutual
  fremont: Fremont
  inland: Inland
  midvale: Midvale
  mudlake: Mud Lake
  project: Project Mutual
  rural: Rural
