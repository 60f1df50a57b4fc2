"""The script to beat: drop duplicates, place each call, and total by day. It bills nothing."""

import sys

import numpy as np
from pyarrow import csv, string

from billing.usage.rules.places import TOLL_FREE, built_in_area_codes

TEXTS = dict.fromkeys(["call_id", "direction", "calling", "called", "cic", "office", "route"], string())
STATES = {str(code): state for code, state in built_in_area_codes().items()}

# pandas.read_csv would guess that the telephone numbers are floats before it applied these types.
calls = csv.read_csv(sys.argv[1], convert_options=csv.ConvertOptions(column_types=TEXTS)).to_pandas()
calls = calls.drop_duplicates()
from_code, to_code = (calls[end].str.slice(-10, -7).astype("category") for end in ("calling", "called"))
from_state = from_code.map(STATES)
to_state = to_code.map(STATES)
is_unknown = from_state.isna() | to_state.isna()
calls["place"] = np.select([is_unknown, (from_state == "ID") & (to_state == "ID")], [2, 0], 1)
calls["toll_free"] = to_code.isin([str(code) for code in TOLL_FREE])
calls["day"] = calls["start"].dt.floor("D")
keys = ["day", "office", "cic", "direction", "route", "toll_free", "place"]
print(len(calls), len(calls.groupby(keys)["seconds"].agg(["sum", "count"])))
