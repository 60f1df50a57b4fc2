# The manual as a site: `make docs` builds it into site/. It needs no network to build or to read.
site_name: Access Tariff
strict: true
use_directory_urls: false # so that links work when the site is opened from a folder

theme:
  name: readthedocs
  highlightjs: false # it would be fetched from another site
extra_css: [manual.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - api.md
  - architecture.md
  - assurance.md
  - billing.md
  - commands.md
  - corrections.md
  - filing.md
  - importing-a-tariff.md
  - jurisdiction.md
  - operations.md
  - orders.md
  - other-usage.md
  - performance.md
  - primer.md
  - receivables.md
  - starters.md
  - tariffs.md
  - tutorial.md
  - usage.md
