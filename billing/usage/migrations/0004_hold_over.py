"""Calls now follow their owner. Those that were already astray wait for staff, so that no bill changes."""

from collections import defaultdict
from datetime import date

from django.db import migrations
from django.db.models import Max, Min

NO_OFFICE = "No such office"
NO_ACCOUNT = ("No account has this CIC", "The account with this CIC was not open on that day")


class Owners:
    def __init__(self, apps):
        self.carriers = dict(apps.get_model("directory", "Office").objects.values_list("pk", "carrier"))
        self.tenures = defaultdict(list)
        for cic in apps.get_model("accounts", "AccountCic").objects.select_related("account"):
            account = cic.account
            first = max(cic.start_date or date.min, account.start_date)
            last = min(cic.end_date or date.max, account.end_date or date.max)
            self.tenures[account.carrier_id, int(cic.cic)].append((first, last, account.pk))

    def throughout(self, office, cic, first, last):
        tenures = self.tenures[self.carriers[office], cic]
        return [account for begins, ends, account in tenures if begins <= first and last <= ends]


def hold_over_lots(apps, schema_editor):
    owners = Owners(apps)
    lots = apps.get_model("usage", "SetAside").objects.filter(outcome="suspended")
    offices = apps.get_model("directory", "Office").objects.values("clli")
    lots.filter(cause=NO_OFFICE, subject__in=offices).update(is_held_over=True)
    lots.filter(cause__in=[NO_OFFICE, *NO_ACCOUNT], subject="others").update(is_held_over=True)
    for lot in list(lots.filter(cause__in=NO_ACCOUNT, is_held_over=False)):
        if owners.throughout(lot.office_id, int(lot.subject), lot.day, lot.day):
            lots.filter(pk=lot.pk).update(is_held_over=True)


def hold_over_calls(apps, schema_editor):
    owners = Owners(apps)
    held_over = apps.get_model("usage", "HeldOver").objects
    billed_through = dict(apps.get_model("accounts", "Account").objects.values_list("pk", "billed_through"))
    totals = apps.get_model("usage", "DailyTotal").objects.filter(batch__withdrawn_by=None)
    spans = totals.values_list("account", "office", "cic").annotate(Min("day"), Max("day"))
    for holder, office, cic, first, last in list(spans):
        if holder in owners.throughout(office, cic, first, last):
            continue
        for day in set(totals.filter(account=holder, office=office, cic=cic).values_list("day", flat=True)):
            rightful = owners.throughout(office, cic, day, day)
            billed = [pk for pk in (holder, *rightful) if day <= (billed_through[pk] or date.min)]
            if billed and holder not in rightful:
                held_over.create(account_id=billed[0], office_id=office, cic=cic, day=day)


class Migration(migrations.Migration):
    dependencies = [("usage", "0003_follow_owners")]

    operations = [
        migrations.RunPython(hold_over_lots, migrations.RunPython.noop),
        migrations.RunPython(hold_over_calls, migrations.RunPython.noop),
    ]
