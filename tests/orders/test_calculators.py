import pytest
import yaml
from django.core.management import CommandError

from accesstariff.core.links import link
from tests.support import ROOT
from tests.support.business import command, tariff

pytestmark = pytest.mark.django_db

CASES = [c for path in sorted(ROOT.glob("tests/cases/quotes/*")) for c in yaml.safe_load(path.read_text())]
OUTAGE = "outage --tariff ctc --service switched --monthly 10 --minutes 5"
CANCEL = (
    "cancellation --tariff ctc --charges 9 --ordered 2026-01-05 --service-date 2026-02-01 --cancelled 1/9/26"
)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_quote(case):
    words = case["quote"].split()
    tariff(words[2])
    key = {"due": "date", "capacity": "quantity"}.get(words[0], "amount")
    assert {last: command("quote", *words, last)[key] for last in case["gives"]} == case["gives"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"{OUTAGE} --tariff nope", "--tariff: There is no tariff “nope”"),
        (f"{OUTAGE} --monthly NaN", "--monthly: “NaN” is not a number"),
        (f"{OUTAGE} --monthly -1", "--monthly: Ensure this value is greater"),
        (f"{OUTAGE} --issuer custer", "--issuer: "),
        ("outage --tariff ctc", "--minutes: This field is required"),
        (f"{CANCEL} --ordered 9999-12-31", "--ordered: “9999-12-31” is not between"),
        (f"{CANCEL} --ordered 2026-02-02", "--service-date: The service date is before"),
        ("due --tariff ctc --bill-date 2026-02-10 --mailed 2026-02-09", "--mailed: A bill cannot be mailed"),
        ("interest --tariff ctc --amount 1 --due 2026-02-10 --paid 2126-02-10", "--paid: This is more than"),
        (CANCEL, "Give the cost incurred.*Sheet 91, section 5.6"),
    ],
)
def test_bad_input_is_refused_by_flag(words, cause):
    tariff("ctc")
    with pytest.raises(CommandError, match=cause):
        command("quote", *words.split())


def test_the_page_shows_the_arithmetic_and_the_section(admin_client):
    tariff("united")
    asked = {"calculator": "outage", "tariff": "united", "service": "dedicated", "monthly": "1282.50"}
    text = admin_client.get(link("core_job_calculator", minutes=46, **asked)).text
    assert "$1,282.50 a month × 2 / 1440" in text
    assert "$1.78<" in text
    assert "Sheet 2-32, section 2.4.4" in text
