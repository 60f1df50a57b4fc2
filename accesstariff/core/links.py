"""Addresses of pages. Apps link to each other by URL name, so links may run against the imports."""

from typing import Any, assert_never

from django.urls import reverse

from accesstariff.core.values import wanted


def link(name: str, *args: Any, **query: Any) -> str:
    """The address of the admin page `name`, such as `invoices_invoice_changelist`."""
    return reverse(f"admin:{name}", args=args, query=query or None)


def link_to_supply(missing: wanted.Wanted) -> str:
    """The address of the page on which a user enters what is missing."""
    match missing:
        case wanted.Provision(tariff_id, day, terms, rate, applies):
            known = {"day": day, "terms": terms, "rate": rate, "applies": applies}
            if not any(known.values()):
                return link("tariffs_tariff_change", tariff_id)
            return link("tariffs_tariff_supply", tariff_id, **{name: known[name] or "" for name in known})
        case wanted.Companion(tariff_id):
            return link("tariffs_tariff_settings", tariff_id)
        case wanted.RateWording(revision_id, code):
            return f"{link('tariffs_sheetrevision_correct', revision_id)}#rate-{code}"
        case wanted.FederalRate(tariff_id, code, day):
            return link("tariffs_tariff_enter_rate", tariff_id, code=code, effective=day)
        case wanted.RateAmount(revision_id):
            return link("tariffs_sheetrevision_correct", revision_id)
        case wanted.Issuer(carrier_id):
            return link("directory_carrier_change", carrier_id)
        case wanted.Homing(office_id):
            return link("directory_office_change", office_id)
        case wanted.RouteMiles(route_id):
            return link("directory_route_change", route_id)
        case wanted.MonthlyCount(account_id, rate_code, day):
            return link("orders_monthlycount_add", account=account_id, rate_code=rate_code, day=day)
        case wanted.CallCount(account_id):
            return link("summaries_usagesummary_changelist", account__id__exact=account_id)
        case wanted.Certificate(service_id):
            return link("orders_service_change", service_id)
        case wanted.Piu(account_id):
            return link("accounts_account_change", account_id)
        case wanted.ContractPrice(account_id, rate_code, day):
            return link("orders_contract_add", account=account_id, rate_code=rate_code, start_date=day)
        case wanted.ServiceTerm(account_id):
            return link("orders_service_changelist", account__id__exact=account_id)
        case wanted.ChargeInputs(charge_id):
            return link("orders_charge_change", charge_id)
        case wanted.AssumedMinutes(line_id):
            return link("summaries_unmeasuredline_change", line_id)
        case wanted.OfficeShare(tandem, basis):
            return link("summaries_officeshare_add", tandem=tandem, basis=basis)
        case wanted.ConsistentShares(tandem):
            return link("summaries_officeshare_changelist", q=tandem)
        case wanted.LegalRate(state, kind):
            return link("receivables_legalrate_add", state=state, kind=kind)
        case wanted.VarianceDecision():
            return link("runs_variance_changelist")
        case _:
            assert_never(missing)
