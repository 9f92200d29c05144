"""Keep gauges' security codes out of Django's error reports, even with FUELIRP_DEBUG."""

from typing import Any

from django.http import HttpRequest
from django.views.debug import SafeExceptionReporterFilter


class ReporterFilter(SafeExceptionReporterFilter):
    """Leaves out the form and all local variables of a request about gauges.

    Django's `sensitive_variables` has no effect on the debug page.
    """

    def get_post_parameters(self, request: HttpRequest | None) -> Any:
        return {} if _is_about_gauges(request) else super().get_post_parameters(request)

    def get_traceback_frame_variables(self, request: Any, tb_frame: Any) -> Any:
        if _is_about_gauges(request):
            return []
        return super().get_traceback_frame_variables(request, tb_frame)


def _is_about_gauges(request: HttpRequest | None) -> bool:
    return request is not None and "/gauge" in request.path
