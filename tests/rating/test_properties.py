from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil

from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from billing.rating.split import Splitter
from billing.runs.services import account_bill
from billing.usage.rules.totals import Seconds
from carriers.jurisdiction.rules.factors import Factor, FactorSet
from carriers.tariffs.selectors import rate_book
from carriers.tariffs.starters import starter_codes
from tests.support import business
from tests.support.billing import bill, import_traffic, traffic

DAY = date(2026, 1, 15)
seconds = st.integers(0, 10**10).map(lambda milliseconds: Fraction(milliseconds, 1000))
percents = st.decimals(0, 100, places=2)
seeded = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
few = settings(seeded, max_examples=8)


def test_minutes_are_conserved_across_jurisdictions(db):
    books = [rate_book(business.tariff(code)) for code in starter_codes()]

    @settings(seeded, max_examples=400)
    @given(
        st.sampled_from(books),
        st.builds(Seconds, seconds, seconds, seconds),
        st.sampled_from(["originating", "terminating", "toll-free"]),
        st.tuples(percents, percents, percents),
        st.sampled_from(["customer", "developed"]),
    )
    def check(book, time, kind, percents, source):
        piu, pvu, own = percents
        factors = (
            Factor("piu", "all", piu, source),
            Factor("piu", "all", Decimal(50), "account"),
            Factor("pvu", "all", pvu, "customer"),
            Factor("pvu", "all", own, "carrier"),
        )
        minutes = Splitter(1, book, FactorSet(factors), DAY).minutes(time, kind, 1).quantities.values()
        assert sum(minutes) == ceil(time.all / 60)
        assert all(part >= 0 for part in minutes)

    check()


calls = st.fixed_dictionaries(
    {
        "on": st.dates(date(2026, 1, 1), date(2026, 1, 31)),
        "seconds": st.decimals(0, 3600, places=1),
        "kind": st.sampled_from(["originating", "terminating", "toll-free"]),
        "place": st.sampled_from(["intrastate", "interstate", "unknown"]),
    }
)


def test_order_and_files_change_nothing_and_a_second_run_bills_nothing(db, settings, tmp_path_factory):
    account = business.account("ctc", piu=35)
    business.office()

    def billed(files):
        settings.HOME = tmp_path_factory.mktemp("home")
        with transaction.atomic():
            for rows in filter(None, files):
                import_traffic(rows)
            invoice = bill(account, "2026-02-01")
            lines = sorted(invoice.lines.values_list("key", "quantity", "amount"))
            account.refresh_from_db()
            assert account_bill(account=account, day=date(2026, 2, 1), issue=True).invoices == []
            assert bill(account, "2026-03-01", issue=False).total == 0
            transaction.set_rollback(True)
        return lines, invoice.summary

    @few
    @given(st.lists(calls, min_size=5, max_size=30), st.randoms(use_true_random=False))
    def check(drawn, random):
        rows = [row for call in drawn for row in traffic(**call)]
        shuffled = random.sample(rows, len(rows))
        cut, overlap = sorted(random.randrange(len(rows)) for _ in range(2))
        assert billed([shuffled[cut:], shuffled[:overlap]]) == billed([rows])

    check()
