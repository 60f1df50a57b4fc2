"""The database refuses what `Permanent` refuses, whoever asks."""

from datetime import date

import pytest
from django.apps import apps
from django.core.management import call_command
from django.core.management.commands import migrate
from django.core.management.sql import emit_pre_migrate_signal
from django.db import IntegrityError, connection, transaction
from django.db.migrations import Migration
from django.db.models import F

from accesstariff.core.db.guards import guards_install, guards_lifted, unguarded_models
from accesstariff.core.db.records import Permanent, unsaved_copy
from audits.checks.selectors.verification import verify
from billing.invoices.models import Invoice, InvoiceLine
from billing.receivables.models import Entry
from billing.runs.services import account_bill
from carriers.accounts.models import Account
from carriers.tariffs.models import Rate, SheetRevision, Term
from tests.support import business


@pytest.fixture
def bills(db):
    """An issued bill, and the next month's draft."""
    account = business.account()
    account.services.create(
        circuit="VG-1", rate_code="ct-voice-2w-monthly", quantity=1, start_date=date(2025, 6, 1)
    )
    (issued,) = account_bill(account=account, day=date(2026, 2, 1), issue=True).invoices
    account.refresh_from_db()
    (draft,) = account_bill(account=account, day=date(2026, 3, 1)).invoices
    return issued, draft


def refused(words, action, *arguments, **options):
    with pytest.raises(IntegrityError, match=words), transaction.atomic():
        action(*arguments, **options)


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def test_sql_can_neither_change_nor_remove_a_final_row(bills):
    connection.check_constraints()  # PostgreSQL will not truncate while any are pending
    for model in (Entry, Invoice, InvoiceLine, SheetRevision, Rate, Term):
        table = model._meta.db_table
        final = f"This {model._meta.verbose_name} is final, and cannot be"
        refused(f"{final} changed", sql, f"UPDATE {table} SET id = id")
        refused(f"{final} deleted", sql, f"DELETE FROM {table}")
        if connection.vendor == "sqlite":
            refused(f"{final} replaced", sql, f"REPLACE INTO {table} SELECT * FROM {table}")
        else:
            refused(f"{final} deleted", sql, f"TRUNCATE {table} CASCADE")


def test_an_issued_invoice_can_become_void_and_nothing_else(bills):
    issued = Invoice.objects.filter(pk=bills[0].pk)
    refused("is final", issued.update, status="draft", number="")
    refused("is final", issued.update, status="void", due_date="2027-01-01")
    refused("is final", issued.update, status="void", issued_at=None)
    assert issued.update(status="void") == 1
    refused("is final", issued.update, status="issued")
    refused("is final", sql, f"DELETE FROM invoices_invoice WHERE id = {bills[0].pk}")
    refused("is final", bills[0].lines.update, description="Other")


def test_a_line_cannot_join_or_leave_an_issued_invoice(bills):
    issued, draft = bills
    refused("can take no new invoice line", unsaved_copy(issued.lines.first()).save)
    refused("can take no new invoice line", draft.lines.update, invoice=issued)
    refused("invoice line is final", issued.lines.update, invoice=draft)


def test_drafts_stay_free(bills):
    draft = bills[1]
    assert draft.lines.update(description="Other")
    assert Invoice.objects.filter(pk=draft.pk).update(due_date="2027-01-01")
    assert draft.delete()[0] > 1
    revision = unsaved_copy(SheetRevision.objects.first(), accepted_at=None)
    revision.save()
    unsaved_copy(Rate.objects.first(), revision=revision).save()
    assert revision.rates.update(name="Other")
    assert revision.delete()[0] == 2


def test_checks_hold_even_for_a_draft(bills):
    draft = Invoice.objects.filter(pk=bills[1].pk)
    refused("total_is_the_sum_of_sections", draft.update, taxes=F("taxes") + 1)
    refused("invoice_status_is_known", draft.update, status="paid", number="X-1")
    refused("rate_kind_and_cell_are_known", unsaved_copy(Rate.objects.first(), kind="weekly").save)


def test_every_permanent_model_is_guarded_and_verify_names_those_that_are_not(db):
    def unguarded_tables():
        problems = verify(Account.objects.all(), today=date(2026, 3, 1)).problems
        return {problem.subject for problem in problems if problem.kind == "guard"}

    assert unguarded_tables() == set()
    with guards_lifted():
        tables = {model._meta.db_table for model in apps.get_models() if issubclass(model, Permanent)}
        assert unguarded_tables() == tables
    assert unguarded_tables() == set()


def test_one_guard_that_was_switched_off_is_noticed_and_put_back(db):
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'receivables_entry'"
            )
            sql(f"DROP TRIGGER {cursor.fetchone()[0]}")
    else:
        sql("ALTER TABLE receivables_entry DISABLE TRIGGER USER")
    assert unguarded_models() == [Entry]
    guards_install()
    assert unguarded_models() == []


def test_the_guards_come_down_only_for_migrations_and_go_up_after_one_that_fails(db, monkeypatch):
    def fail_midway(*_, **__):
        emit_pre_migrate_signal(0, False, "default", plan=[])
        assert unguarded_models() == []
        emit_pre_migrate_signal(0, False, "default", plan=[(Migration("0099_later", "core"), False)])
        assert Entry in unguarded_models()
        raise OSError("The disk is full")

    monkeypatch.setattr(migrate.Command, "handle", fail_midway)
    with pytest.raises(OSError, match="The disk is full"):
        call_command("migrate")
    assert unguarded_models() == []
