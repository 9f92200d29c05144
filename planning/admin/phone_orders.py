"""The pages that take an order, and offer ways to fit one into the plan in force."""

import json
from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from unfold.admin import ModelAdmin

from access.changelog import logging_changes
from network.models import Network
from planning.admin.base import posted, require_permission
from planning.admin.order_forms import PhoneOrderForm, describe_tank
from planning.admin.plan_edits import day_page
from planning.exceptions import InputError, RefusedError
from planning.models import Order, Trip
from planning.plans.order_checks import order_drops
from planning.plans.order_offers import Offer, fit_order, offers_for
from planning.plans.placement import NewTrip

_EDIT = "planning.change_plan"


class PhoneOrders(ModelAdmin):
    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("phone/", view(self.phone_view), name="planning_order_phone"),
            path("<int:pk>/fit/", view(self.fit_view), name="planning_order_fit"),
            *super().get_urls(),
        ]

    def phone_view(self, request: Any) -> HttpResponse:
        """Nothing is saved until an offer is booked, or the order is left to the next replan."""
        require_permission(request, "planning.add_order")
        form = PhoneOrderForm(posted(request), request.GET.dict())
        context: dict[str, Any] = {"title": "Phone order", "form": form}
        context["code"] = code = next(Order.objects.new_codes())
        if not form.is_valid():
            return self._page(request, context)
        order = form.instance
        # A form that is sent twice carries the code that its order got the first time.
        terms = {name: getattr(order, name) for name in ("tank", "quantity", "earliest", "latest")}
        alike = Order.objects.filter(**terms)
        if twin := next((each for each in alike if each.code == request.POST.get("code")), None):
            messages.info(request, f"That is order {twin} already.")
            return redirect("admin:planning_order_change", twin.pk)
        if "leave" in request.POST:
            with logging_changes():
                order.save()
            messages.success(request, f"Order {order} is saved. The next plan will include it.")
            return redirect("admin:planning_order_changelist")
        if not request.user.has_perm(_EDIT):
            return self._page(request, context)
        if "offer" in request.POST:
            try:
                return self._book(request, order)
            except RefusedError as refusal:
                context["withdrawn"] = refusal.reasons
        order.code = code
        return self._page(request, context | _offers(order))

    def fit_view(self, request: Any, pk: int) -> HttpResponse:
        require_permission(request, _EDIT)
        order = get_object_or_404(Order.objects.with_progress(), pk=pk)
        context: dict[str, Any] = {"title": f"Fit order {order} into the plan", "order": order}
        context |= {"tank": describe_tank(order.tank)}
        if "offer" in request.POST:
            try:
                return self._book(request, order)
            except RefusedError as refusal:
                context["withdrawn"] = refusal.reasons
        return self._page(request, context | _offers(order))

    def _book(self, request: Any, order: Order) -> HttpResponse:
        """Save a new order and fit it, or do neither."""
        try:
            edit = fit_order(order, _target(request.POST["offer"]), request.user)
        except InputError as error:  # another plan is in force by now
            raise RefusedError(str(error)) from None
        drops = order_drops(Trip.objects.to_dispatch().filter(stops__drops__order=order.code))
        return redirect(day_page(edit.plan, drops[order.code][-1].trip.route.date))

    def _page(self, request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
        frame = self.admin_site.each_context(request) | {"opts": self.opts}
        context |= {"unit": Network.load().unit}
        return TemplateResponse(request, "planning/orders/offers.html", frame | context)


def _offers(order: Order) -> dict[str, Any]:
    try:
        return {"offers": [(offer, _key(offer)) for offer in offers_for(order)]}
    except RefusedError as refusal:
        return {"no_offers": refusal.reasons}


def _key(offer: Offer) -> str:
    """The value of an offer's button: a trip's id, or the fields of a new trip."""
    return json.dumps(offer.to if isinstance(offer.to, NewTrip) else offer.to.pk, default=str)


def _target(key: str) -> Trip | NewTrip:
    with suppress(ValueError, OverflowError, Trip.DoesNotExist):
        match json.loads(key):
            case int(pk):
                return Trip.objects.get(pk=pk)
            case [str(day), str(vehicle_type), int(vehicle), int(shift), None] if vehicle > 0:
                return NewTrip(date.fromisoformat(day), vehicle_type, vehicle, shift)
    raise RefusedError("Its trip is no longer in the plan.")
