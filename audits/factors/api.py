from accesstariff.core.api.resources import Resource
from audits.factors.models import Audit, AuditStep, Comparison, PiuList


class Audits(Resource):
    route = "audits"
    model = Audit
    search = "account__number account__customer__name reason"
    read_only = "account kind applies_to opened_date reason"


class AuditSteps(Resource):
    route = "audit-steps"
    model = AuditStep
    read_only = "case name title taken_date percent note"


class Comparisons(Resource):
    """Each account's reported PIU against the measured one."""

    route = "piu-comparisons"
    model = Comparison
    search = "account__number account__customer__name"
    read_only = "account first_date last_date reported measured at_stake is_rising"


class PiuLists(Resource):
    """The yearly lists that have gone to a commission."""

    route = "piu-lists"
    model = PiuList
    search = "carrier__name carrier__code"
    read_only = "carrier year filed_date"


RESOURCES = [Audits, AuditSteps, Comparisons, PiuLists]
