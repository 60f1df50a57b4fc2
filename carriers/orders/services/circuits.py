"""What happens to a circuit without an order: certificates, mixed use and renewal notices."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.money import figure
from accesstariff.core.periods import DAY
from carriers.accounts.letters import account_mail
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.orders.letters import renewal_letter
from carriers.orders.models import Reduction, Service
from carriers.orders.selectors import current_services
from carriers.orders.services.steps import saved
from carriers.tariffs.terms.services import MixedUseTerms, SurchargeTerms


@transaction.atomic
def exemption_record(
    *,
    account: Account,
    circuit: str,
    category: str,
    signed_by: str,
    effective_date: date,
    received_date: date,
    units: int | None = None,
) -> list[Reduction]:
    """End the surcharge on receipt of a certificate, for all of a circuit's units or for some."""
    book = account_book(account, received_date)
    if category not in book.required(SurchargeTerms, received_date).categories:
        raise Refusal(f"That use is not exempt ({book.cite(SurchargeTerms, received_date)}).")
    services = _locked_services(account, circuit)
    surcharges = [
        each for each in services if "surcharge" in book.rate(each.rate_code, received_date).applies
    ]
    if not surcharges:
        raise Refusal(f"{circuit} bears no surcharge.")
    if units and units > (most := min(service.remaining for service in surcharges)):
        raise Refusal(f"{circuit} bears the surcharge on only {figure(most)}.")
    return [
        _reduce(
            service,
            max(effective_date, received_date),
            reason=Reduction.Reason.EXEMPT,
            quantity=Decimal(units or service.remaining),
            exempt_date=effective_date,
            note=f"{category}; signed by {signed_by}; received {received_date}",
        )
        for service in surcharges
    ]


@transaction.atomic
def interstate_certify(
    *, account: Account, circuit: str, signed_by: str, received_date: date
) -> list[Reduction]:
    """Special access leaves this tariff on the day that its certificate is received."""
    book = account_book(account, received_date)
    services = _locked_services(account, circuit)
    special = [
        each for each in services if "special-access" in book.rate(each.rate_code, received_date).applies
    ]
    if not special:
        raise Refusal(f"{circuit} has no special access. Switched access is divided by its PIU.")
    reason, note = Reduction.Reason.INTERSTATE, f"signed by {signed_by}"
    return [
        _reduce(each, received_date, reason=reason, quantity=each.remaining, note=note) for each in special
    ]


@transaction.atomic
def mixed_use_record(*, account: Account, circuit: str, channels: int, day: date) -> list[Reduction]:
    """From `day`, this many of a facility's channels in all carry switched access."""
    book = account_book(account, day)
    citation = book.cite(MixedUseTerms, day)
    sizes = {
        each: book.rate(each.rate_code, day).applies.channels for each in _locked_services(account, circuit)
    }
    facilities = [service for service, size in sizes.items() if size > 1]
    if not facilities:
        raise Refusal(f"Only a high capacity facility can have mixed use ({citation}).")
    if channels > (most := min(sizes[service] for service in facilities)):
        raise Refusal(f"{circuit} has {most} channels.")
    if all(service.switched_channels == channels for service in facilities):
        raise Refusal(f"{circuit} already has {channels} switched channels.")
    return [
        _reduce(
            service,
            day,
            reason=Reduction.Reason.MIXED_USE,
            channels=channels - service.switched_channels,
            note=f"{channels} of {sizes[service]} channels are switched ({citation})",
        )
        for service in facilities
        if service.switched_channels != channels
    ]


@transaction.atomic
def renewal_notice_send(*, account: Account, circuit: str, day: date, by_email: bool) -> None:
    """Record that the customer was told of a term's end, and email the notice if asked to."""
    letter = renewal_letter(account, circuit, day)
    for service in current_services(account, circuit):
        service.renewal_notice_date = day
        service.save()
    if by_email:
        body = "\n\n".join(letter.paragraphs)
        account_mail(account, letter.subject, body, {"Renewal notice.pdf": letter.pdf()})


def _locked_services(account: Account, circuit: str) -> list[Service]:
    Account.objects.select_for_update().get(pk=account.pk)
    return current_services(account, circuit)


def _reduce(service: Service, first_day: date, **fields: object) -> Reduction:
    latest = max((each.last_day + DAY for each in service.reductions.all()), default=service.start_date)
    if first_day < latest:
        raise Refusal(f"{service} has stood as it is only since {latest}.")
    return saved(Reduction(service=service, last_day=first_day - DAY, **fields))
