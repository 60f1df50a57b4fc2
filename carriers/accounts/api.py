from accesstariff.core.api.deleting import Deletable, DeletableChange
from accesstariff.core.api.resources import Editable
from carriers.accounts.models import Account, AccountChange, AccountCic, AccountOcn


class Accounts(Editable, Deletable):
    route = "accounts"
    model = Account
    search = "number customer__name customer__acna cics__cic ocns__ocn"
    fields = (
        "number carrier customer email tariff bill_day bills_interstate start_date end_date piu is_automatic "
        "is_federal_government interstate_tariff local_calls wire_center is_sent_automatically"
    )
    read_only = "billed_through order_block_date order_block_reason"


class AccountChanges(Editable, DeletableChange):
    route = "account-changes"
    model = AccountChange
    fields = (
        "account effective_date backdated tariff bill_day bills_interstate interstate_tariff local_calls "
        "wire_center"
    )


class Cics(Editable, Deletable):
    route = "cics"
    model = AccountCic
    fields = "account cic start_date end_date"


class Ocns(Editable, Deletable):
    route = "ocns"
    model = AccountOcn
    fields = "account ocn start_date end_date"


RESOURCES = [Accounts, AccountChanges, Cics, Ocns]
