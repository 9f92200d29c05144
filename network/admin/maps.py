"""The data that the template network/places/map_widget.html draws."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.urls import reverse

from access.permissions import has_model_permission
from network.display_units import display_units
from network.models import Depot, RoadSettings, Station

_Place = Mapping[str, Any]


def map_of(depots: Iterable[_Place], stations: Iterable[_Place]) -> dict[str, Any]:
    """Return a map of places in a scenario's form. Those with an `id` link to their page."""
    places = [*(("station", place) for place in stations), *(("depot", place) for place in depots)]
    has_degrees = any(place.get("lat") is not None for _, place in places)
    is_flat = not has_degrees and any(place.get("x") is not None for _, place in places)
    east, north = ("x", "y") if is_flat else ("lon", "lat")
    lists = {kind: reverse(f"admin:network_{kind}_changelist") for kind in ("depot", "station")}
    drawn = [
        {
            "kind": kind,
            "code": place["code"],
            "name": place.get("name"),
            "at": [place[east], place[north]],
            "url": f"{lists[kind]}{place['id']}/change/" if "id" in place else None,
        }
        for kind, place in places
        if place.get(east) is not None
    ]
    roads = RoadSettings.load()
    return {
        "isFlat": is_flat,
        "places": drawn,
        "unplaced": len(places) - len(drawn),
        "distanceUnit": display_units().distance_unit,
        "tileUrl": roads.tile_url,
        "tileAttribution": roads.tile_attribution,
    }


def map_of_network(user: Any) -> dict[str, Any]:
    """Return a map of the depots and stations that the user may view."""

    def visible(model: type[Depot | Station]) -> Iterable[_Place]:
        places = model.objects.values("id", "code", "name", "lat", "lon", "x", "y")
        return places if has_model_permission(user, model, "view") else []

    return map_of(visible(Depot), visible(Station))
