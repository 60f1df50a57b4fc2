from django import forms

from carriers.accounts.models import Account


class AccountField(forms.ModelChoiceField):
    """An account, typed by its number, because there may be thousands."""

    def __init__(self, *, required: bool = False) -> None:
        super().__init__(
            Account.objects.all(),
            label="Account (BAN)",
            required=required,
            to_field_name="number__iexact",
            widget=forms.TextInput({} if required else {"placeholder": "All accounts"}),
            error_messages={"invalid_choice": "There is no such account."},
        )
