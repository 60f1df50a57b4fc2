"""Importing a bank's files, and backing one out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import Any

from django.utils import timezone

from accesstariff.core.db.dates import year_fault
from accesstariff.core.db.records import visible
from accesstariff.core.db.writes import records_locked
from accesstariff.core.output.attachments import attachment_add
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import ZERO, dollars, total
from accesstariff.core.values.words import counted
from billing.bank.models import BankFile, Credit, ReturnedItem
from billing.bank.readers.files import statements_read
from billing.bank.rules.sameness import Report
from billing.bank.rules.statements import Movement, Statement
from billing.bank.services.allocating import allocations_undo, credit_restate
from billing.bank.services.credits import check_sees_payments, returns_reopen
from billing.bank.services.matching import credits_match
from billing.receivables.services.following import ledgers_followed_afterwards
from billing.receivables.services.ledger import accounts_lock, required_reason
from carriers.accounts.models import Account
from carriers.directory.models import Carrier, User

FURTHEST_AHEAD = timedelta(days=10)  # An ACH credit is sent up to two banking days before it settles.


@dataclass
class Remitted:
    """What an import did. A credit that is only partly applied counts as unidentified."""

    files: list[BankFile] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    total: Decimal = ZERO
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        counts = self.counts
        credits = f"{counted(counts.total(), 'credit')}, {dollars(self.total)} in all"
        outcomes = f"{counts['applied']:,} applied, {counts['unidentified']:,} unidentified"
        return " ".join([f"{credits}: {outcomes}, {counts['duplicates']:,} seen before.", *self.notes])

    def as_json(self) -> dict[str, Any]:
        counts = {name: self.counts[name] for name in ("applied", "unidentified", "duplicates")}
        return {**counts, "total": str(self.total), "notes": self.notes}


def remittance_import(
    *, paths: Sequence[Path], carrier: Carrier | None = None, user: User | None = None
) -> Remitted:
    """Import BAI2 files, NACHA files, and lockbox tables whose columns are known. All of them, or none."""
    statements = [each for path in paths for each in statements_read(path)]
    return statements_import(statements=statements, carrier=carrier, user=user)


def statements_import(
    *, statements: Sequence[tuple[Statement, bytes]], carrier: Carrier | None = None, user: User | None = None
) -> Remitted:
    """Record what the readers found, each with its file. `carrier` is the one whose bank account it is."""
    remitted = Remitted()
    reports: dict[int, Report] = {}
    with records_locked():
        owner = carrier or _only_carrier(user)
        for statement, content in statements:
            _check_days(statement)
            remitted.total += total(credit.amount for credit in statement.credits)
            digest = sha256(content).hexdigest()
            if earlier := _imported_before(statement, digest):
                _note_repeat(remitted, statement, earlier, carrier, user)
            else:
                file = _file_record(statement, digest, owner, user)
                attachment_add(record=file, name=file.name, content=content, user=user)
                _credits_record(remitted, statement, file, user, reports)
                _returns_record(remitted, statement, file)
    return remitted


def file_back_out(*, file: BankFile, reason: str, user: User | None = None) -> BankFile:
    """Undo an import, and reverse the payments made from it. The file can then be imported again."""
    reason = required_reason(reason)
    with records_locked():
        file.refresh_from_db()
        if file.backed_out_at:
            raise Refusal(f"{file} is backed out already.")
        file.backed_out_at = timezone.now()
        file.reason = reason
        file.save()
        file.returns.update(is_open=False, credit=None)
        accounts_lock(Account.objects.filter(entries__allocation__credit__file=file))
        with ledgers_followed_afterwards():
            for credit in file.credits.all():
                check_sees_payments(credit, user)
                allocations_undo(credit, reason, user)
                returns_reopen(credit)
                credit.same_as = None
                credit_restate(credit, reason, Credit.Status.BACKED_OUT)
        # Other files may have reported the same money, and now stand for it.
        duplicates = list(Credit.objects.filter(same_as__file=file).order_by("pk"))
        for duplicate in duplicates:
            duplicate.same_as = None
        credits_match(duplicates, user)
    return file


def _only_carrier(user: User | None) -> Carrier | None:
    issuers = visible(Carrier.objects.filter(pk__in=Account.objects.values("carrier")), user)
    if len(issuers) == 1:
        return issuers[0]
    if user and user.carrier_limit is not None:
        raise Refusal("Choose the carrier whose bank account this is.")
    return None


def _check_days(statement: Statement) -> None:
    for each in (*statement.credits, *statement.returns):
        if year_fault(each.day) or each.day > timezone.localdate() + FURTHEST_AHEAD:
            raise statement.refusal(each.line, f"It is dated {each.day}, which has not come yet.")


def _imported_before(statement: Statement, digest: str) -> BankFile | None:
    """One workbook may be imported a sheet at a time, so the credits must be the same too."""
    prints = {credit.fingerprint for credit in statement.credits}
    for file in BankFile.objects.filter(digest=digest, backed_out_at=None):
        if prints == set(file.credits.values_list("fingerprint", flat=True)):
            return file
        if file.name.partition(", sheet ")[2] == statement.source.partition(", sheet ")[2]:
            raise Refusal(
                f"{statement.source}: It was imported before, and read differently. Back that out first."
            )
    return None


def _note_repeat(
    remitted: Remitted, statement: Statement, earlier: BankFile, carrier: Carrier | None, user: User | None
) -> None:
    is_visible = visible(BankFile.objects.filter(pk=earlier.pk), user).exists()
    if not is_visible or carrier not in (None, earlier.carrier):
        whose = (earlier.carrier or "all carriers") if is_visible else "another carrier"
        raise Refusal(
            f"{statement.source}: It was imported for {whose}. If that was wrong, back it out first."
        )
    remitted.files.append(earlier)
    remitted.counts["duplicates"] += len(statement.credits)
    remitted.notes.append(f"{statement.source} was imported on {timezone.localdate(earlier.imported_at)}.")


def _file_record(statement: Statement, digest: str, carrier: Carrier | None, user: User | None) -> BankFile:
    return BankFile.objects.create(
        name=statement.source[-255:],
        format=statement.format,
        digest=digest,
        carrier=carrier,
        total=total(credit.amount for credit in statement.credits),
        passed_over=statement.passed_over,
        notes="\n".join(statement.notes),
        user=user,
    )


def _credits_record(
    remitted: Remitted, statement: Statement, file: BankFile, user: User | None, reports: dict[int, Report]
) -> None:
    credits = [
        Credit(
            **_reported(each, file),
            received_date=each.day,
            method=each.method,
            advice=[[number, None if amount is None else str(amount)] for number, amount in each.advice],
            hold=each.hold,
            unassigned=each.amount,
        )
        for each in statement.credits
    ]
    Credit.objects.bulk_create(credits)  # Matching saves each, which begins its history.
    remitted.counts.update(credits_match(credits, user, reports))
    remitted.files.append(file)
    remitted.notes += statement.notes


def _returns_record(remitted: Remitted, statement: Statement, file: BankFile) -> None:
    prints = [item.fingerprint for item in statement.returns]
    earlier = ReturnedItem.objects.filter(fingerprint__in=prints, file__backed_out_at=None)
    known = Counter(earlier.values_list("fingerprint", flat=True))
    for item in statement.returns:
        known[item.fingerprint] -= 1
        if known[item.fingerprint] < 0:
            ReturnedItem.objects.create(**_reported(item, file), returned_date=item.day)
    if count := file.returns.count():
        remitted.notes.append(f"{file} also has {counted(count, 'returned item')} to decide.")


def _reported(movement: Movement, file: BankFile) -> dict[str, Any]:
    return {
        "file": file,
        "line": movement.line,
        "amount": movement.amount,
        "bank_account": movement.bank_account[:80],
        "reference": movement.reference[:80],
        "check_number": movement.check_number[:80],
        "payer": movement.payer[:120],
        "text": movement.text,
        "fingerprint": movement.fingerprint,
    }
