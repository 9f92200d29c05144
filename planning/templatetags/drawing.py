"""Charts, and the marks by which products differ without colour. marks.css styles both."""

from typing import Any

from django import template
from django.http import HttpRequest
from django.utils.html import format_html

from network.models import Product
from planning.charts import Chart

register = template.Library()

_PATTERNS = 8  # as in marks.css


@register.inclusion_tag("planning/chart.html")
def chart(chart: Chart, with_table: bool = True) -> dict[str, Any]:
    return {"chart": chart, "with_table": with_table}


@register.filter
def pattern(code: str, request: HttpRequest) -> str:
    """The CSS class of a product, the same on every page. It takes one query for a request."""
    if (codes := vars(request).get("_product_codes")) is None:
        products = Product.objects.order_by("pk").values_list("code", flat=True)
        codes = vars(request)["_product_codes"] = list(products)
    if code not in codes:  # a plan outlives its network
        codes.append(code)
    return f"pattern pattern-{codes.index(code) % _PATTERNS}"


@register.filter
def product(code: str, request: HttpRequest) -> str:
    mark = pattern(code, request)
    return format_html('<span class="product"><i class="{}"></i>{}</span>', mark, code)
