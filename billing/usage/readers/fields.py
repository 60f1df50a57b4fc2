"""The fields of a call record, and the causes for which one cannot be read."""

TITLES = {
    "start": "Start",
    "time": "Time of day, if apart from the date",
    "seconds": "Length",
    "answer": "Answer, if there is no length",
    "release": "Release, if there is no length",
    "calling": "Calling number",
    "called": "Called number",
    "direction": "Direction",
    "cic": "CIC",
    "ocn": "OCN, for a call with no CIC",
    "office": "Office",
    "route": "Route",
    "call_id": "Call ID",
    "trunk": "Trunk",
    "trunk_out": "Outgoing trunk",
    "status": "Status or record type",
    "other_leg": "Call ID of the other leg",
    "feature_group": "Feature group",
    "premium": "Premium",
    "lata": "LATA",
    "query": "Query type",
    "transit": "Transit",
    "calling_lrn": "Calling LRN",
    "called_lrn": "Called LRN",
    "charge_number": "Charge number",
    "jip": "JIP",
}
ESSENTIAL = ("start", "seconds", "calling", "called")
ENDS = ("answer", "release")  # together they can stand for the length
ASSIGNED = ("direction", "cic", "office", "route")  # a profile's rules can give these instead of a column
STAND_INS = ("calling_lrn", "called_lrn", "charge_number", "jip")  # they place a ported or missing number
NUMBERS = ("calling", "called", *STAND_INS)

# What a file without a profile may have, by header.
STANDARD = {
    **{field: field for field in (*ESSENTIAL, *ASSIGNED, "call_id", *STAND_INS)},
    **{field: field for field in ("feature_group", "premium", "lata", "query", "transit", "ocn", "trunk")},
    **{field: field for field in ENDS},
    "trunk_group": "trunk",
    "query_type": "query",
}

EMPTY = "Empty row"
EXCLUDED = "Excluded by a rule"
NO_START = "The start is not a date and a time of day"
NO_ANSWER = "The answer is not a date and a time of day"
NO_RELEASE = "The release is not a date and a time of day"
NO_LENGTH = "The length is not"  # and then what it should be
DAY_FIRST = "The start has the day before the month"
AHEAD = "The start is on a day that had not come when it was read"
NO_OFFICE = "No such office"
NO_RULE = {field: f"No rule of the profile gives the {field.replace('cic', 'CIC')}" for field in ASSIGNED}
NO_ACCOUNT = "No account has this CIC"
NOT_OPEN = "The account with this CIC was not open on that day"
NO_OCN_ACCOUNT = "No account has this OCN on that day"
NO_EXCHANGE_ACCOUNT = "The call has no CIC or OCN, and no account has the OCN of its exchange"
NO_CODE = "The call has no CIC or OCN, and no number that tells its exchange"
OWNERLESS = (NO_ACCOUNT, NOT_OPEN, NO_OCN_ACCOUNT, NO_EXCHANGE_ACCOUNT)
OTHERS = "others"  # the subject of a lot, when a file has too many to name
CONFLICT = "Conflict: it has an accepted call’s office, call ID and start, but other fields differ"
UNANSWERED_LEG = "An unanswered leg of an answered call"
STRUCK = "Set aside by staff"
READ_OTHERWISE = "The same as an accepted call, whose numbers were read otherwise"
