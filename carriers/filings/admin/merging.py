"""The pages where a draft meets other people's work: a table of rates, and a newer revision on record."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.kept_uploads import KEPT_UPLOADS, uploads_keep, uploads_restore
from accesstariff.core.web.screens import Screen, page
from carriers.filings.forms import RatesForm
from carriers.filings.forms.merging import ClashesForm, RateChoicesForm
from carriers.filings.models import Filing
from carriers.filings.printing import rates_download
from carriers.filings.selectors.catching_up import catch_up
from carriers.filings.selectors.rate_table import table_changes
from carriers.filings.services.drafting import sheet_catch_up
from carriers.filings.services.rate_table import rates_change


def _refuse_unless_draft(filing: Filing) -> None:
    if filing.status != Filing.Status.DRAFT:
        raise Refusal(f"{filing} is now {filing.get_status_display().lower()}. Only a draft can be changed.")


class MergingPages(Screen):
    @page("<int:pk>/rates.csv")
    def rate_table(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        return rates_download(filing)

    @page("<int:pk>/rates/", "change")
    def rates(self, request: StaffRequest, filing: Filing) -> HttpResponseBase:
        """Shows what the table would change, and saves when it is sent again with those changes confirmed."""
        uploads_restore(request)

        def act(form: RatesForm) -> HttpResponseBase:
            _refuse_unless_draft(filing)
            rows = form.rows()
            if not rows:
                raise Refusal("Paste a table, or choose a file.")
            found = table_changes(filing, rows)
            if not found.changes:
                raise Refusal("The table changes no rate.")
            is_seen = request.POST.get("seen") == found.fingerprint
            choices = RateChoicesForm(
                request.POST if is_seen else None, changes=found.changes, initial={"seen": found.fingerprint}
            )
            if choices.is_valid():
                is_wanted = choices.cleaned_data
                seen = is_wanted.pop("seen")
                rates_change(filing=filing, rows=rows, user=request.user, seen=seen, is_wanted=is_wanted)
                return redirect(filing)
            sent = {"pasted": form.cleaned_data["pasted"]}
            if request.FILES:
                sent[KEPT_UPLOADS] = uploads_keep(request)
            return self.render(
                request,
                "filings/rate_changes.html",
                f"{filing}: change these rates?",
                filing=filing,
                form=choices,
                changes=[
                    (each, choices[each.key] if each.key in choices.fields else None)
                    for each in found.changes
                ],
                changed_by_others=found.changed_by_others,
                has_moved="seen" in request.POST and not is_seen,
                sent=sent,
            )

        return self.form_page(
            request,
            RatesForm,
            act,
            title=f"{filing}: change many rates",
            submit="Show the changes",
            template="filings/rates.html",
            table=link("filings_filing_rate_table", filing.pk),
        )

    @page("<int:pk>/sheets/<int:entry_id>/catch-up/", "change")
    def catch_up(self, request: StaffRequest, filing: Filing, entry_id: int) -> HttpResponseBase:
        _refuse_unless_draft(filing)
        entry = filing.sheets.filter(pk=entry_id, is_check_sheet=False).first()
        if entry is None:
            raise Refusal("That page is out of date. Open the sheet again.")
        merged = catch_up(entry)
        if merged.latest == entry.cancels:
            messages.info(request, f"{entry.revision.sheet} is up to date.")
            return redirect(entry)
        is_overtaken = request.POST.get("seen", merged.token) != merged.token
        is_first_asking = request.method == "POST" and "seen" not in request.POST and merged.clashes
        if is_overtaken:
            messages.warning(request, "The sheet has changed on record again. Nothing was saved: look again.")
        if is_overtaken or is_first_asking:
            return redirect(request.path)

        def act(form: ClashesForm) -> HttpResponseBase:
            version = form.cleaned_data["version"]
            sheet_catch_up(
                entry=entry, user=request.user, version=version, seen=merged.token, choices=form.choices
            )
            return redirect(filing.sheets.filter(pk=entry_id).first() or filing)

        return self.form_page(
            request,
            partial(ClashesForm, clashes=merged.clashes),
            act,
            title=f"{filing}: bring {entry.revision.sheet} up to date",
            submit="Bring up to date",
            template="filings/clashes.html",
            initial={"version": filing.version, "seen": merged.token},
            entry=entry,
            latest=merged.latest,
        )
