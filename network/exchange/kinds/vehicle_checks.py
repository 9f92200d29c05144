"""Rules about a vehicle type's parts, which in the admin are those of its inline forms."""

from django.core.exceptions import ValidationError

from network.exchange.drafts import COMPARTMENTS, Draft, Said, same
from network.exchange.entries import FAULTY, Entries
from network.models import Compartment, Product
from network.validators import MOST_COMPARTMENTS, validate_compartment_count

_LEAST_PAYLOAD_KG = 100


def settle_sizes(said: dict[str, Said], unit: str, entries: Entries) -> None:
    """Tell sizes from a number of compartments, which many lists give beside the capacity."""
    total = said.pop("capacity").value if "capacity" in said else None
    total = None if total is FAULTY else total
    if "compartments" not in said or said["compartments"].value in (None, FAULTY):
        return
    sizes, line, column = said["compartments"]
    may_be_count = len(sizes) == 1 and sizes[0] in range(1, MOST_COMPARTMENTS + 1)
    if may_be_count and total and total != sizes[0]:
        size, count = total / sizes[0], int(sizes[0])
        entries.warn(f"This was read as {count} equal compartments of {size:,.10g}.", line, column)
        said[column] = Said([size] * count, line, column)
    elif may_be_count and unit in ("L", "gal") and not total:
        message = "If this is how many there are, add a column for the capacity, or list the sizes."
        entries.warn(
            f"This was read as one compartment of {sizes[0]:g} {unit}. {message}", line, column
        )
    elif total:
        towed = getattr(said.get("trailer_compartments"), "value", None)
        sums = [sum(sizes), sum(sizes) + sum(towed if isinstance(towed, list) else [])]
        if not any(same(total, found) for found in sums):
            message = f"The compartments, which are what counts, add up to {sums[1]:,.10g}."
            entries.warn(message, line, "capacity")


def check_parts(draft: Draft, entries: Entries) -> None:
    for name in COMPARTMENTS.keys() & draft.after.keys():
        sizes, line, column = draft.after[name], *draft.said[name][1:]
        try:
            validate_compartment_count(len(sizes), on_trailer=COMPARTMENTS[name])
            for size in sizes:
                Compartment(size=size).clean_fields(["vehicle_type"])
        except ValidationError as error:
            entries.refuse(" ".join(error.messages), line, column)
    if not draft.is_new and draft.after.keys() & {"count", "unlimited"}:
        kind = draft.row
        try:
            kind.check_parts(
                vehicles=len(kind.vehicles.all()), exceptions=len(kind.exceptions.all())
            )
        except ValidationError as error:
            entries.refuse(" ".join(error.messages), draft.line, "count")


def check_payloads(drafts: list[Draft], entries: Entries) -> None:
    limited = [draft for draft in drafts if draft.after.get("max_payload_kg")]
    for draft in limited:
        if 0 < draft.row.max_payload_kg < _LEAST_PAYLOAD_KG:
            entries.warn(
                "A payload is in kg, but this looks like tonnes.", draft.line, "max_payload_kg"
            )
    if limited and Product.objects.filter(kg_per_unit=0).exists():
        message = "A payload limits nothing for products that have no density (kg per unit) yet."
        entries.warn(message, None, "max_payload_kg")
