"""The floor: read the file once and add it up, checking and keeping nothing."""

import sys

import duckdb

query = "SELECT start::DATE, office, cic, direction, route, count(*), sum(seconds) FROM calls GROUP BY ALL"
duckdb.execute("SET enable_progress_bar = false")
calls = duckdb.read_csv(sys.argv[1])
print(len(duckdb.sql(query).fetchall()))
