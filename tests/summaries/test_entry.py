from datetime import date

import pytest
from django.contrib import admin

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from billing.summaries import worklist
from billing.summaries.models import LostRecords, UsageSummary
from tests.support import business
from tests.support.billing import load_tables

HERE, DAY = "A-100,CMBRIDAADS0", "2026-01-07"
SUMMARY = "account,office,date,traffic,minutes,off_peak_minutes,queries"
LINES = "account,office,circuit,feature_group,quantity,calling,measured,start"
STUDY = "office,feature_group,effective,completion_ratio,minutes_per_attempt"
RESALE = "account,bill_date,received,outward,inward"
POINT = "account,office,company,circuit,method,start,tariff,rates"
GOOD = {
    "usage_summaries": f"{SUMMARY}\n{HERE},{DAY},8YY,10.5,,3",
    "tandem_counts": f"account,tandem,date,traffic,minutes\nA-100,big01t,{DAY},T,7",
    "office_shares": f"office,tandem,basis,effective,own,whole\nCMBRIDAADS0,big1,Subscriber Lines,{DAY},1,4",
    "unmeasured_lines": f"{LINES}\n{HERE},line 1,Feature Group A,2,Two way,,{DAY}",
    "traffic_studies": f"{STUDY}\nCMBRIDAADS0,FGC,{DAY},75%,0.4",
    "resale_reports": f"{RESALE}\nA-100,2026-01-02,{DAY},50,0",
    "meet_points": f"{POINT}\n{HERE},Canyon,tg-1,Single,{DAY},ctc,Transport-Premium",
}
REFUSED = [
    ("usage_summaries", f"{SUMMARY}\n{HERE},{DAY},O,-1,,", "minutes.*greater than or equal to 0"),
    ("usage_summaries", f"{SUMMARY}\n{HERE},{DAY},O,10,11,", "more than all the minutes"),
    ("usage_summaries", f"{SUMMARY}\n{HERE},{DAY},O,10,,5", "Only toll-free traffic has queries"),
    ("usage_summaries", f"{SUMMARY}\n{HERE},2025-12-31,O,10,,", "The account starts on 2026-01-01"),
    ("usage_summaries", f"{SUMMARY}\nA-100,FAR,{DAY},O,10,,", "FAR is not an office of Weiser"),
    ("usage_summaries", f"{SUMMARY}\n{HERE},{DAY},O,10,,\n{HERE},{DAY},O,11,,", "with other values"),
    ("office_shares", GOOD["office_shares"].replace(",1,4", ",5,4"), "more than all the offices have"),
    ("unmeasured_lines", f"{LINES}\n{HERE},L,D,1,O,,{DAY}", "feature_group"),
    ("unmeasured_lines", f"{LINES}\n{HERE},L,A,1,O,O,{DAY}", "needs no assumed minutes"),
    ("unmeasured_lines", f"{LINES}\n{HERE},L,A,1,O,,{DAY}\n{HERE},L,A,1,O,,2026-02-01", "L already covers"),
    ("unmeasured_lines", f"{LINES}\nS-100,FAR,L,A,1,O,,{DAY}", "assumes no minutes for FGA"),
    ("traffic_studies", f"{STUDY}\nCMBRIDAADS0,C,{DAY},0,0.4", "completion_ratio"),
    ("traffic_studies", f"{STUDY}\nCMBRIDAADS0,C,{DAY},0.7,", "Give both"),
    ("traffic_studies", f"{STUDY}\nCMBRIDAADS0,D,{DAY},0.7,0.4", "has factored FGD minutes"),
    ("resale_reports", f"{RESALE}\nS-100,2026-01-02,{DAY},50,0", "gives no resale credit"),
    ("meet_points", f"{POINT}\nS-100,FAR,Canyon,T,single,{DAY},ctc,", "does not provide for a single bill"),
    ("meet_points", f"{POINT}\n{HERE},Canyon,T,single,{DAY},,", "needs the other company's tariff"),
    ("meet_points", f"{POINT}\n{HERE},Canyon,T,single,{DAY},ctc,", "has no mileage or tandem rates"),
    ("meet_points", f"{POINT}\n{HERE},Canyon,T,single,{DAY},ctc,late-payment", "no usage rate late-payment"),
]


@pytest.fixture
def outsider(account):
    far = business.carrier("FAR")
    business.office("FAR", far)
    business.account("sprint", "S-100", owner=far)
    return business.staff("outsider", "view_usagesummary", "add_usagesummary", carriers=[far])


def test_every_table_loads_once_and_shows_on_its_screens(account, admin_client):
    assert {str(count) for count in load_tables(**GOOD).values()} == {"1 added, 0 changed, 0 already there"}
    assert {str(count) for count in load_tables(**GOOD).values()} == {"0 added, 0 changed, 1 already there"}
    loss = {"office": business.office().pk, "start_date": DAY, "end_date": "2026-01-08", "reason": "Outage"}
    admin_client.post(link("summaries_lostrecords_add"), loss)
    assert "partly found" in admin_client.get(link("summaries_lostrecords_changelist")).text
    assert admin_client.get(link("summaries_usagesummary_overview")).text.count("1 on file") == 8
    for model, screen in admin.site._registry.items():
        if model._meta.app_label == "summaries" and model._meta.model_name != "lineoutage":
            address = model.objects.get().get_absolute_url()
            assert address in admin_client.get(link(screen.url_name("changelist"))).text
            assert "This field is required" in admin_client.post(address, {"account": account.pk}).text
            assert "This field is required" in admin_client.post(link(screen.url_name("add")), {}).text


def test_bad_rows_are_refused_with_their_cause(outsider):
    for table, text, cause in REFUSED:
        with pytest.raises(Refusal, match=f"(?is){table}.csv.*row.*{cause}.*Nothing was loaded"):
            load_tables(**{table: text})


def test_an_estimate_needs_a_tariff_that_provides_for_it(outsider, admin_client):
    loss = {"office": business.office("FAR").pk, "start_date": DAY, "end_date": DAY, "reason": "Outage"}
    assert "provides for estimates" in admin_client.post(link("summaries_lostrecords_add"), loss).text
    assert not LostRecords.objects.exists()


def test_another_carriers_clerk_neither_sees_nor_loads(outsider, client):
    load_tables(usage_summaries=GOOD["usage_summaries"])
    client.force_login(outsider)
    overview = client.get(link("summaries_usagesummary_overview")).text
    assert "Usage summaries" in overview
    assert "on file" not in overview
    assert "Meet points" not in overview
    assert client.get(link("summaries_usagesummary_alike", UsageSummary.objects.get().pk)).status_code == 404
    with pytest.raises(Refusal, match="There is no office"):
        load_tables(outsider, usage_summaries=GOOD["usage_summaries"])


def test_a_resale_report_is_due_fifteen_days_after_the_resold_bill(account):
    """CTC's case 9: the bill of April 20 is to be reported by May 5."""
    load_tables(resale_reports=f"{RESALE}\nA-100,2026-03-20,2026-04-01,50,0")
    assert not list(worklist.items(None, date(2026, 5, 5)))
    assert [item.due for item in worklist.items(None, date(2026, 5, 6))] == [date(2026, 5, 5)]
    assert not list(worklist.items(None, date(2026, 7, 6)))
