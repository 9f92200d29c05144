from typing import Any

from django_filters.rest_framework import DjangoFilterBackend
from django_filters.utils import translate_validation
from rest_framework.exceptions import ErrorDetail, ValidationError
from rest_framework.settings import api_settings

from fuelirp_site.api.pagination import Pagination

_NOT_FILTERS = (
    Pagination.page_query_param,
    Pagination.page_size_query_param,
    api_settings.URL_FORMAT_OVERRIDE,
)


class StrictFilterBackend(DjangoFilterBackend):
    """Refuses a filter that it would ignore: the whole list would pass for the filtered one."""

    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        filterset = self.get_filterset(request, queryset, view)
        if filterset and not filterset.is_valid():
            raise translate_validation(filterset.errors)
        understood = filterset.form.cleaned_data if filterset else {}
        faults = {}
        for name, values in request.query_params.lists():
            if name in _NOT_FILTERS:
                continue
            if name not in understood:
                faults[name] = ErrorDetail("This is not a known filter.", "unknown")
            elif len(values) > 1:
                faults[name] = ErrorDetail("A filter takes one value.", "invalid")
            elif values[0] and understood[name] is None:  # only yes-or-no filters are so lenient
                faults[name] = ErrorDetail("Must be true or false.", "invalid")
        if faults:
            raise ValidationError(faults)
        return filterset.qs if filterset else queryset
