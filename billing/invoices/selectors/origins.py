"""The records behind invoice lines. A line stores one of these names and an id, and never changes.

A name stays as it is when its page is renamed. Only the entry beside it changes.
"""

from typing import NamedTuple

from accesstariff.core.links import link
from billing.invoices.models import InvoiceLine


class Source(NamedTuple):
    page: str  # it takes the stored id
    label: str = "What was charged for"


ORIGINS = {
    "directory_route_change": Source("directory_route_change", "The alternate route"),
    "factors_audit_behind": Source("factors_audit_behind", "The audit behind this adjustment"),
    "orders_charge_change": Source("orders_charge_change"),
    "orders_construction_change": Source("orders_construction_change"),
    "orders_monthlycount_change": Source("orders_monthlycount_change"),
    "orders_outage_change": Source("orders_outage_change"),
    "orders_service_change": Source("orders_service_change"),
    "orders_trunkgroup_change": Source("orders_trunkgroup_change", "The trunks that left early"),
    "receivables_dispute_change": Source("receivables_dispute_change", "The dispute behind this adjustment"),
    "receivables_tax_change": Source("receivables_tax_change"),
    "summaries_lineoutage_change": Source("summaries_lineoutage_change"),
    "summaries_lostrecords_change": Source("summaries_lostrecords_change"),
    "summaries_meetpoint_change": Source("summaries_meetpoint_change"),
    "summaries_officeshare_change": Source("summaries_officeshare_change"),
    "summaries_resalereport_change": Source("summaries_resalereport_change"),
    "summaries_tandemcount_change": Source("summaries_tandemcount_change"),
    "summaries_trafficstudy_change": Source("summaries_trafficstudy_change"),
    "summaries_unmeasuredline_change": Source("summaries_unmeasuredline_change"),
    "summaries_usagesummary_alike": Source("summaries_usagesummary_alike"),
    "summaries_usagesummary_change": Source("summaries_usagesummary_change"),
}


def origin_link(line: InvoiceLine) -> tuple[str, str]:
    """The address of the record behind the line, and the words for a link to it. Empty if there is none."""
    if not line.origin:
        return "", ""
    name, record_id = line.origin
    source = ORIGINS[name]
    return link(source.page, record_id), source.label
