from typing import Any

from rest_framework.pagination import PageNumberPagination


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        page = super().get_paginated_response_schema(schema)
        link = {"type": ["string", "null"], "format": "uri"}  # as OpenAPI 3.1 spells it
        page["properties"] |= {"next": link, "previous": link}
        return page
