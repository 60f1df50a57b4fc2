from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from unfold.decorators import display

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from carriers.jurisdiction.selectors import report_flags
from carriers.orders.admin.base import AccountForm, AccountScreen, account_named
from carriers.orders.admin.correcting import OrderCorrections
from carriers.orders.forms import orders as order_forms
from carriers.orders.models import Order, OrderItem
from carriers.orders.printing import confirmation_download, order_facts, step_download
from carriers.orders.rules.items import order_items
from carriers.orders.selectors.elements import order_book
from carriers.orders.selectors.history import closing_step, order_report, taken_back
from carriers.orders.selectors.quotes import order_quote
from carriers.orders.selectors.schedule import acceptance_date, order_deadlines
from carriers.orders.services import changing, completing, receiving

Kind = Order.Kind
Status = Order.Status


class KindForm(AccountForm):
    kind = forms.ChoiceField(label="Kind of order", choices=Kind.choices, widget=forms.RadioSelect)
    interstate = forms.BooleanField(
        label="A new circuit that is certified interstate",
        required=False,
        help_text="Special access under the account's interstate tariff.",
    )


@admin.register(Order)
class OrderAdmin(AccountScreen, OrderCorrections, WithAttachments):
    menu = Menu("Customers", 30, "assignment")
    on_account = "Orders"
    list_display = ["number", "account", "kind", "circuit", "received_date", "service_date", "state"]
    list_filter = ["status", "kind", *AccountScreen.list_filter]
    is_searched = True
    search_fields = ["number", "circuit", "account__number", "account__customer__name"]

    def has_change_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        """An order has no plain form: it changes only by its steps."""
        return False

    @display(
        description="status",
        ordering="status",
        label={"received": "warning", "confirmed": "info", "completed": "success"},
    )
    def state(self, order: Order) -> str:
        return order.status

    @page("add/", "add")
    def add(self, request: StaffRequest) -> HttpResponseBase:
        account = account_named(request)
        kind = request.GET.get("kind", "")
        if not account or kind not in Kind.values:
            return self.ask(request, KindForm, "New order", account=account, kind=Kind.INSTALL)
        is_interstate = kind == Kind.INSTALL and bool(request.GET.get("interstate"))

        def act(form: Any) -> HttpResponseBase:
            is_oral = form.cleaned_data.get("is_oral", False)
            return redirect(receiving.order_receive(order=form.instance, is_oral=is_oral, user=request.user))

        return self.form_page(
            request,
            partial(
                order_forms.OrderForm, instance=Order(account=account, kind=kind, is_interstate=is_interstate)
            ),
            act,
            title=f"New order: {Kind(kind).label[:1].lower()}{Kind(kind).label[1:]}",
            submit="Receive",
            template="orders/form.html",
            lead=f"For {account}{', under its interstate tariff' if is_interstate else ''}.",
            initial={"received_date": timezone.localdate()},
        )

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        may_change = self.may(request, "change")
        book = order_book(order, order.service_date)
        day = order.service_date
        names = {code: item.name for code, item in order_items(book, day).items()}
        rates = book.on(day).rates
        report = order_report(order)
        items = [
            (item, rates[item.code].name if item.service_id and item.code in rates else names.get(item.code))
            for item in order.items.select_related("from_office", "to_office")
        ]
        return self.render(
            request,
            "orders/order.html",
            str(order),
            order=order,
            facts=order_facts(order),
            items=items,
            quote=order_quote(order),
            deadlines=order_deadlines(order) if order.status == Status.CONFIRMED else [],
            steps=self._next_pages(order) if may_change else [],
            taken_back=taken_back(order),
            report=report,
            flags=report_flags(report, book) if report else [],
            may_change=may_change,
            may_edit=may_change and order.status == Status.RECEIVED,
        )

    @page("<int:pk>/confirmation.pdf")
    def confirmation(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        return confirmation_download(order)

    @page("<int:pk>/steps/<int:number>/confirmation.pdf")
    def confirmation_on_file(self, request: StaffRequest, order: Order, number: int) -> HttpResponseBase:
        return step_download(get_object_or_404(order.events.all(), pk=number))

    @page("<int:pk>/edit/", "change")
    def edit(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            receiving.order_correct(order=order)
            return redirect(order)

        form = partial(order_forms.OrderForm, instance=order)
        return self.form_page(
            request, form, act, title=str(order), submit="Save", template="orders/form.html"
        )

    @page("<int:pk>/items/new/", "change")
    def new_item(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        return self._item(request, OrderItem(order=order), order_forms.NewItemForm)

    @page("<int:pk>/items/existing/", "change")
    def existing_item(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        return self._item(request, OrderItem(order=order), order_forms.ExistingItemForm)

    @page("<int:pk>/items/<int:number>/", "change")
    def item(self, request: StaffRequest, order: Order, number: int) -> HttpResponseBase:
        item = get_object_or_404(order.items.all(), pk=number)
        return self._item(
            request, item, order_forms.ExistingItemForm if item.service else order_forms.NewItemForm
        )

    @page("<int:pk>/items/<int:number>/remove/", "change", post_only=True)
    def remove_item(self, request: StaffRequest, order: Order, number: int) -> HttpResponseBase:
        receiving.order_item_remove(item=get_object_or_404(order.items.all(), pk=number))
        return redirect(order)

    @page("<int:pk>/confirm/", "change")
    def confirm(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = f"Commits to {order.service_date}. From then on, changes and cancellation may be charged."
        return self._step(request, order, order_forms.DayForm, receiving.order_confirm, "Confirm", lead)

    @page("<int:pk>/complete/", "change", mends=True)
    def complete(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = "Starts or ends the order's services, and puts its charges on the next bill."
        form = order_forms.CompleteForm
        service = completing.order_complete
        day = min(order.service_date, timezone.localdate())
        if day < order.service_date:
            lead += f" Its service date, {order.service_date}, has not come yet."
        return self._step(request, order, form, service, "Complete", lead, day=day)

    @page("<int:pk>/reschedule/", "change", mends=True)
    def reschedule(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = f"For a change that the customer asks for. The service date is now {order.service_date}."
        return self._step(
            request, order, order_forms.RescheduleForm, changing.order_reschedule, "Change the date", lead
        )

    @page("<int:pk>/redesign/", "change", mends=True)
    def redesign(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = "For a change that needs an engineering review. Other premises or offices need a new order."
        form = order_forms.RedesignForm
        service = changing.order_redesign
        return self._step(request, order, form, service, "Change the design", lead, options=order.options)

    @page("<int:pk>/reduce/", "change", mends=True)
    def reduce(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = "Say how many are still wanted. The rest is a partial cancellation. More need a new order."
        return self._step(request, order, order_forms.ReduceForm, changing.order_reduce, "Reduce", lead)

    @page("<int:pk>/cancel/", "change", mends=True)
    def cancel(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = "Any cancellation charge goes on the next bill."
        return self._step(
            request, order, order_forms.CancelForm, changing.order_cancel, "Cancel the order", lead
        )

    @page("<int:pk>/lapse/", "change", mends=True)
    def lapse(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        service = partial(completing.order_lapse, today=timezone.localdate())
        lead = f"Either choice takes effect on {acceptance_date(order)}."
        return self._step(request, order, order_forms.LapseForm, service, "Record the choice", lead)

    @page("<int:pk>/writing/", "change")
    def writing(self, request: StaffRequest, order: Order) -> HttpResponseBase:
        lead = f"The oral notice is to be confirmed in writing by {order.writing_due}."
        return self._step(
            request, order, order_forms.DayForm, changing.order_writing_receive, "Record the writing", lead
        )

    def _next_pages(self, order: Order) -> list[tuple[str, str]]:
        pages = [(label, link(self.url_name(name), order.pk)) for name, label in _steps(order)]
        waiting = order.account.services.filter(circuit=order.circuit, is_joint=True, ready_date=None)
        if order.status == Status.COMPLETED and waiting.exists():
            ready = link("orders_service_ready", account=order.account_id, circuit=order.circuit)
            pages.append(("Every company is ready", ready))
        if closing := closing_step(order):
            correct = link(self.url_name("correct_step"), order.pk, closing.pk)
            pages.append((f"Correct the {closing.kind.label}", correct))
            pages.append(("Reopen", link(self.url_name("take_back_step"), order.pk, closing.pk)))
        if order.status != Status.RECEIVED:
            pages.append(("Correct what was ordered", link(self.url_name("amend"), order.pk)))
        return pages

    def _item(self, request: StaffRequest, item: OrderItem, form_class: Any) -> HttpResponseBase:
        return self.form_page(
            request,
            partial(form_class, instance=item),
            lambda form: redirect(receiving.order_item_save(item=item)),
            title=f"{item.order}: item",
            submit="Save",
            template="orders/form.html",
        )

    def _step(
        self,
        request: StaffRequest,
        order: Order,
        form_class: type[order_forms.StepForm],
        service: Callable[..., None],
        submit: str,
        lead: str,
        **initial: Any,
    ) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            service(order=order, user=request.user, **form.cleaned_data)
            return redirect(order)

        title = f"{order}: {submit.lower()}"
        return self.form_page(
            request, partial(form_class, order), act, title=title, submit=submit, lead=lead, initial=initial
        )


def _steps(order: Order) -> list[tuple[str, str]]:
    """The pages that can come next, the usual one first."""
    is_received = order.status == Status.RECEIVED
    is_confirmed = order.status == Status.CONFIRMED
    steps = [
        ("confirm", "Confirm", is_received),
        ("edit", "Edit", is_received),
        ("complete", "Complete", is_confirmed),
        ("reschedule", "Change the date", is_confirmed),
        ("redesign", "Change the design", is_confirmed and not order.is_free),
        ("reduce", "Reduce", is_confirmed),
        ("lapse", "Customer not ready", is_confirmed and acceptance_date(order)),
        ("cancel", "Cancel the order", is_received or is_confirmed),
        ("writing", "Notice came in writing", order.writing_due),
    ]
    return [(name, label) for name, label, is_offered in steps if is_offered]
