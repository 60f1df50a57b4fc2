"""Times the page that explains the largest line of the first bill, calls and all."""

import os
from time import perf_counter

import django
import duckdb  # noqa: F401 (a running server has it loaded)

os.environ["DJANGO_SETTINGS_MODULE"] = "accesstariff.settings"
django.setup()


def main() -> None:
    from django.test import Client

    from accesstariff.core.links import link
    from billing.invoices.models import Invoice
    from carriers.directory.models import User

    client = Client(headers={"host": "localhost"})
    client.force_login(
        User.objects.create_superuser("benchmark"), "django.contrib.auth.backends.ModelBackend"
    )
    client.get("/", follow=True)  # A running server has its code loaded.
    line = Invoice.objects.earliest("pk").lines.latest("amount")
    times = []
    for _ in range(3):
        began = perf_counter()
        page = client.get(link("invoices_invoice_line", line.invoice_id, line.pk))
        times.append(f"{perf_counter() - began:.2f}")
        assert "CMBRID" in page.text
        assert "-calls-" in page.text
    print(f"A line's calls, opened three times: {', '.join(times)} s")


main()
