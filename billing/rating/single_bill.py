"""Other companies' shares on a single meet-point bill: the same minutes, at their rates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from billing.rating.groups import OfficeUsage
from billing.rating.lines import Line, Step
from billing.summaries.rules.meet_points import CompanyShare, share_key
from carriers.tariffs.rules.book import Edition, RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms, PvuTerms
from carriers.tariffs.rules.terms.usage import UsageTerms

# The kinds of terms that say how minutes are counted and divided.
MEASURING = {UsageTerms.kind, PiuTerms.kind, PvuTerms.kind}


def charged_for(share: CompanyShare, line: Line) -> Line:
    """The line, marked as the other company's."""
    _, meet_point_id = share.origin
    return replace(
        line,
        key=line.key + share_key(meet_point_id),
        heading=f"For {share.company}, {line.heading}",
        steps=(
            Step("Single bill", f"Charged for {share.company}, under tariff {share.book.code}"),
            *line.steps,
        ),
        origin=share.origin,
    )


def carried_usage(share: CompanyShare, usage: Sequence[OfficeUsage]) -> Iterator[OfficeUsage]:
    """The usage that the other company carried, with the route as that company sees it."""
    for office in usage:
        if office.site.office_id == share.office_id and office.span.start in share.days:
            site = replace(
                office.site,
                route=None,  # Its meet point describes its part.
                owns_office=False,
                owns_tandem=share.owns_tandem,
                billing_percent=share.billing_percent,
            )
            totals = tuple(total for total in office.totals if share.route in (total.kind.route, "both"))
            yield OfficeUsage(site, office.span, totals)


def joint_book(share: CompanyShare, own: RateBook) -> RateBook:
    """The other company's rates, with the billing company's way of counting and dividing minutes."""
    editions = []
    for day in sorted({edition.effective_date for edition in (*own.editions, *share.book.editions)}):
        theirs = share.book.on(day)
        ours = own.on(day)
        # Rates without a basis stay, because terms name them, as for the off-peak discount.
        rates = {
            code: rate for code, rate in theirs.rates.items() if share.charges(rate) or not rate.applies.basis
        }
        terms = {kind: term for kind, term in theirs.terms.items() if kind not in MEASURING}
        terms |= {kind: term for kind, term in ours.terms.items() if kind in MEASURING}
        editions.append(Edition(day, rates, terms))
    return replace(share.book, editions=tuple(editions), interstate=None)
