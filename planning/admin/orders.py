"""The admin's pages for orders."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import Length
from django.http import HttpRequest, JsonResponse
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html

from core.formatting import format_quantity
from network.admin.base import RecordAdmin
from network.models import Network, Tank
from planning.admin.base import status_column
from planning.admin.order_forms import describe_tank, tank_field
from planning.admin.phone_orders import PhoneOrders
from planning.choices import OrderState
from planning.models import ActualDrop, Disposition, Order
from planning.orders.changes import cancel_orders, follow_changes, is_deletable, surplus_on_the_road
from planning.plans.in_force.order_risks import RiskCheck, orders_at_risk

_TANKS_PER_PAGE = 20
_MAX_WORDS = 10
_USUAL_TIMES = {"earliest": time(0, 0), "latest": time(23, 59)}


class DayOrMomentField(forms.SplitDateTimeField):
    """A date and time, of which the time may be left empty."""

    def __init__(self, *, usual_time: time, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.usual_time = usual_time

    def clean(self, value: Any) -> Any:
        return value if isinstance(value, datetime) else super().clean(value)  # the stored one

    def compress(self, data_list: Any) -> Any:
        if data_list and data_list[0] and data_list[1] is None:
            data_list = [data_list[0], self.usual_time]
        return super().compress(data_list)


class StateFilter(admin.SimpleListFilter):
    title = parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("at-risk", "At risk"), ("outstanding", "Open or planned"), *OrderState.choices]

    def queryset(self, request: HttpRequest, orders: Any) -> Any:
        match self.value():
            case None:
                return orders.to_list()
            case "at-risk":
                return orders.filter(pk__in=[risk.order.pk for risk in orders_at_risk()])
            case "outstanding":
                return orders.to_list().filter(pk__in=Order.objects.outstanding().values("pk"))
            case state:
                return orders.to_list().filter(state=state)


@admin.register(Order)
class OrderAdmin(PhoneOrders, RecordAdmin):
    list_before_template = "planning/orders/list_buttons.html"
    list_display = ["code", "customer", "product", "ordered", "remains", "due", "status", "outlook"]
    list_filter = [StateFilter, "tank__product"]
    search_fields = ["code", "tank__station__code", "tank__station__name", "note"]
    search_help_text = "Order, station or note"
    fields = ["tank", "quantity", "min_quantity", "earliest", "latest", "code", "note"]
    actions = ["cancel"]
    show_facets = admin.ShowFacets.NEVER
    status = status_column("state")

    def get_queryset(self, request: HttpRequest) -> Any:
        return Order.objects.with_progress()

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        """The outstanding orders come first, by due time, and then the others, newest first."""
        if (outstanding := vars(request).get("_outstanding_orders")) is None:
            outstanding = list(Order.objects.outstanding().values_list("pk", flat=True))
            vars(request)["_outstanding_orders"] = outstanding
        if not outstanding:  # the cases would be constants, by which PostgreSQL does not sort
            return ["-id"]
        is_outstanding = Q(pk__in=outstanding)
        due = Case(When(is_outstanding, then="latest")).asc(nulls_last=True)
        return [Case(When(is_outstanding, then=0), default=1).asc(), due, "-id"]

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        # The database would otherwise sum every order's progress before it picks the page.
        shown = list(listing.result_list.values_list("pk", flat=True))
        listing.result_list = listing.queryset.filter(pk__in=shown)
        check = RiskCheck(list(listing.result_list))
        for order in listing.result_list:
            order.risk, order.expected_at = check.reason(order), check.expected_at(order)
        return listing

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return lookup == "tank__station" or super().lookup_allowed(lookup, value, request)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.tanks_view)
        return [path("tanks/", view, name="planning_order_tanks"), *super().get_urls()]

    def tanks_view(self, request: HttpRequest) -> JsonResponse:
        """A page of the tanks that match every word typed, for `TankSelect`."""
        if not (self.has_add_permission(request) or self.has_change_permission(request)):
            raise PermissionDenied
        tanks = Tank.objects.in_use().select_related("station", "product")
        for word in request.GET.get("term", "").replace("\0", "").split()[:_MAX_WORDS]:
            names = "station__code", "station__name", "code", "product__code"
            tanks = tanks.filter(Q.create([(f"{n}__icontains", word) for n in names], Q.OR))
        ordered = tanks.order_by(Length("station__code"), "station__code", "code")
        page = Paginator(ordered, _TANKS_PER_PAGE).get_page(request.GET.get("page"))
        results = [{"id": str(tank.pk), "text": describe_tank(tank)} for tank in page]
        return JsonResponse({"results": results, "pagination": {"more": page.has_next()}})

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [*self.fields, "cancelled"] if obj else self.fields

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "tank":
            return tank_field()
        if usual_time := _USUAL_TIMES.get(db_field.name):
            kwargs |= {"form_class": DayOrMomentField, "usual_time": usual_time}
            kwargs["help_text"] = f"{db_field.help_text} A date alone means {usual_time:%H:%M}."
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "quantity":
            field.label = f"Quantity ({Network.load().unit})"
        return field

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        if kwargs["obj"]:
            context |= _progress_context(Order.objects.with_progress().get(pk=kwargs["obj"].pk))
        return super().render_change_form(request, context, **kwargs)

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        with _following_changes(request):
            return super().changeform_view(request, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        with _following_changes(request):
            return super().changelist_view(request, extra_context)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        request.saved_orders.append(obj.code)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        listed, counts, forbidden, protected = super().get_deleted_objects(objs, request)
        for order in objs:
            if refusal := order.pin_refusal():
                protected.append(refusal)
            elif not is_deletable(order):
                protected.append(f"The trips with order {order.code}. Cancel it instead.")
        return listed, counts, forbidden, protected

    @admin.action(description="Cancel what remains of the selected orders", permissions=["change"])
    def cancel(self, request: Any, orders: QuerySet[Order]) -> None:
        refusals = {order: order.pin_refusal() for order in orders}
        for refusal in filter(None, refusals.values()):
            messages.error(request, refusal)
        cancelled = cancel_orders(order for order, refusal in refusals.items() if not refusal)
        messages.success(request, f"Orders cancelled: {len(cancelled):,}.")
        request.saved_orders += (order.code for order in cancelled)

    @admin.display(description="station", ordering="tank__station__code")
    def customer(self, order: Order) -> str:
        return f"{order.tank.station.code} {order.tank.station.name}"

    @admin.display(description="tank", ordering="tank__product__code")
    def product(self, order: Order) -> str:
        return f"{order.tank.code} {order.tank.product.code}"

    @admin.display(ordering="quantity")
    def ordered(self, order: Order) -> str:
        return format_quantity(order.quantity)

    def remains(self, order: Order) -> str | None:
        return format_quantity(order.remaining) if order.remaining else None

    @admin.display(description="due by", ordering="latest")
    def due(self, order: Order) -> str | None:
        return _short(order.latest) if order.latest else None

    @admin.display(description="expected")
    def outlook(self, order: Any) -> str | None:
        if order.risk:
            return format_html('<span class="at-risk">{}</span>', order.risk)
        return order.expected_at and _short(order.expected_at)


def _short(moment: datetime) -> str:
    return date_format(timezone.localtime(moment), "D j M, H:i")


@contextmanager
def _following_changes(request: Any) -> Iterator[None]:
    """Adjust the plan to the orders that a view has saved, once its transaction has ended."""
    request.saved_orders = codes = list[str]()
    yield
    if not codes:
        return
    for remark in follow_changes(codes, request.user):
        messages.warning(request, remark)
    if Order.objects.with_progress().filter(Q(state=OrderState.OPEN), code__in=codes).exists():
        hint = "The next plan will include it. If it cannot wait, fit it in from its page."
        messages.info(request, hint)


def _progress_context(order: Order) -> dict[str, Any]:
    check = RiskCheck([order])
    delivered = ActualDrop.objects.filter(order=order.code).order_by("delivered_at")
    return {
        "order": order,
        "unit": Network.load().unit,
        "trouble": check.reason(order) or surplus_on_the_road(order),
        "delivered_drops": delivered.select_related("consignment__sent_as__route"),
        "later_drops": Disposition.objects.filter(order=order.code),
        "coming_drops": check.drops.get(order.code, []),
    }
