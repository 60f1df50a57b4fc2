from typing import Any

from django import forms
from unfold.widgets import UnfoldAdminFileFieldWidget, UnfoldAdminPasswordWidget

from accesstariff.core.values.errors import Refusal
from billing.collection.services.secrets import LONGEST_KEY, credentials_check

LOGIN = {"host", "port", "host_key", "username"}


class SourceForm(forms.ModelForm):
    password = forms.CharField(
        required=False,
        strip=False,
        max_length=1000,
        widget=UnfoldAdminPasswordWidget({"autocomplete": "new-password"}),
        help_text="Or the private key's passphrase. It is never shown again. Leave both empty to keep what "
        "is stored.",
    )
    private_key = forms.FileField(
        required=False, widget=UnfoldAdminFileFieldWidget, help_text="A file in OpenSSH's format."
    )

    def clean_private_key(self) -> str:
        upload = self.cleaned_data["private_key"]
        return upload.read(LONGEST_KEY).decode("utf-8-sig", "replace") if upload else ""

    def clean(self) -> dict[str, Any]:
        super().clean()
        password = self.cleaned_data.get("password", "")
        private_key = self.cleaned_data.get("private_key", "")
        if password or private_key or not self.instance.pk:
            try:
                credentials_check(password, private_key)
            except Refusal as refusal:
                self.add_error("private_key" if private_key else "password", str(refusal))
        elif LOGIN.intersection(self.changed_data):
            self.add_error("password", "The server or the login has changed. Give the password or key again.")
        return self.cleaned_data


class OfficeFilesForm(forms.Form):
    overdue = forms.BooleanField(label="Only the offices whose file is overdue", required=False)
