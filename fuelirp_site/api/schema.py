from typing import Any

from drf_spectacular.openapi import AutoSchema

from fuelirp_site.api.errors import ErrorListSerializer


class Schema(AutoSchema):
    """Adds the error shape to every operation."""

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        responses = super()._get_response_bodies(direction)
        errors = self._get_response_for_code(ErrorListSerializer, "4XX", direction=direction)  # type: ignore[no-untyped-call]
        return {**responses, "4XX": {**errors, "description": "What is wrong, field by field."}}
