from accesstariff.core.api.resources import Resource
from audits.received.models import ReceivedBill


class ReceivedBills(Resource):
    route = "received-bills"
    model = ReceivedBill
    search = "number sender ban"
    read_only = "carrier sender tariff interstate_tariff issuer number ban bill_date start_date total"


RESOURCES = [ReceivedBills]
