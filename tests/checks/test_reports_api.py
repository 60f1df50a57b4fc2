"""The reports of the `account` fixture's bills, through the API."""

from tests.support import business
from tests.support.api import client_of

BILL = "41.93"
FEBRUARY = {"first": "2026-02-01", "last": "2026-02-28"}
VIEWS = (
    "view_entry",
    "view_journal",
    "view_revenuereport",
    "view_reconciliation",
    "view_change",
    "view_account",
)


def reports(user):
    api = client_of(user)
    asked = {
        "aging": {"day": "2026-02-02"},
        "journal": FEBRUARY,
        "revenue": FEBRUARY | {"by": "customer"},
        "reconciliation": {"month": "2026-02"},
        "changes": {"kind": "accounts.account", "action": "+"},
    }
    return {
        route: api.get(f"/api/v1/{route}/", filters).json()["results"] for route, filters in asked.items()
    }


def test_reports_give_exact_figures_for_the_users_carriers_alone(account):
    found = reports(business.staff("reader", *VIEWS))
    (aged,), (earned,), (change,) = found["aging"], found["revenue"], found["changes"]
    records, _, dollars = found["reconciliation"]
    assert (aged["number"], aged["not_yet_due"], aged["over_90_days"]) == ("A-100", BILL, "0.00")
    assert [line["debit"] for line in found["journal"] if not line["credit"]] == [BILL]
    assert (earned["usage"], earned["revenue"], earned["minutes"]) == ("5.46", BILL, "100.00")
    assert (records["total"]["whole"], dollars["total"]["whole"], dollars["holds"]) == ("2", BILL, True)
    assert (change["action"], change["record"]) == ("Added", str(account))

    found = reports(business.staff("outsider", *VIEWS, carriers=[business.carrier("B")]))
    assert [equation["rows"] for equation in found.pop("reconciliation")] == [[], [], []]
    assert list(found.values()) == [[], [], [], []]


def test_a_report_needs_its_screens_permission_and_names_a_bad_filter(admin_user):
    nobody, api = client_of(business.staff("nobody")), client_of(admin_user)
    bad = {"aging": "day", "journal": "first", "revenue": "by", "reconciliation": "month", "changes": "kind"}
    for route, name in bad.items():
        assert nobody.get(f"/api/v1/{route}/").status_code == 403
        refused = api.get(f"/api/v1/{route}/", {name: "x"})
        assert (refused.status_code, list(refused.json())) == (400, [name])
