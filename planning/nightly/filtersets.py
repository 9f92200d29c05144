from django import forms
from django_filters import rest_framework as filters

from planning.models.alerts import Alert
from planning.models.nights import Night


class _IdFilter(filters.Filter):
    field_class = forms.IntegerField


class NightFilterSet(filters.FilterSet):
    class Meta:
        model = Night
        fields = ["status", "date"]


class AlertFilterSet(filters.FilterSet):
    night = _IdFilter("night__id")

    class Meta:
        model = Alert
        fields = ["status", "event", "channel"]
