"""What an edit does to a plan, from the plan's JSON documents before and after it."""

from typing import Any

_SETBACKS = {
    "unfilled_orders": "Order {order} is then not filled.",
    "late_orders": "Order {order} is then late.",
    "late_tanks": "Tank {tank} of {station} then runs dry before its truck comes.",
}
_MAX_SETBACKS = 10


def changes_between(before: Any, after: Any, description: str) -> dict[str, Any]:
    """The fields of an edit that say what it changes."""
    return {
        "description": " ".join([description, *setbacks(before, after)]),
        "cost_change": round(after["costs"]["total"] - before["costs"]["total"], 6),
        "shortfall_change": round(_shortfall(after) - _shortfall(before), 6),
    }


def setbacks(before: Any, after: Any) -> list[str]:
    """Sentences on the orders and tanks that a plan's document serves in time only before."""

    def troubles(document: Any) -> dict[str, None]:
        return dict.fromkeys(
            sentence.format_map(each)
            for name, sentence in _SETBACKS.items()
            for each in document.get(name, [])
        )

    known = troubles(before)
    return [sentence for sentence in troubles(after) if sentence not in known][:_MAX_SETBACKS]


def _shortfall(document: Any) -> float:
    """What the tanks and the orders of a plan's JSON document lack."""
    lacking = [*document["shortfalls"], *document.get("unfilled_orders", [])]
    return float(sum(each["quantity"] for each in lacking))
