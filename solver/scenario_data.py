"""A scenario's JSON with arrays for its travel matrices, which as lists would fill gigabytes."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic_core import to_json

from core.arrays import Floats
from core.matrices.rows import Replace, to_rows
from solver.engine import Scenario

_PLACEHOLDER = "\0"  # no text in a document can hold it


def to_data(scenario: Scenario) -> dict[str, Any]:
    """Like `Scenario.to_json_data`, but with arrays."""
    arrays = scenario.travel.arrays()
    data = scenario.model_dump(mode="json", exclude_none=True, exclude={"travel": set(arrays)})
    return data | {"travel": data["travel"] | arrays}


def replace_matrices(data: Any, replace: Replace) -> Any:
    """Return the data with other values for its km and minutes: itself, if both stay."""
    if not isinstance(data, dict) or not isinstance(travel := data.get("travel"), dict):
        travel = {}
    values = {name: replace(name, travel.get(name)) for name in ("km", "minutes")}
    changed = {name: value for name, value in values.items() if value is not travel.get(name)}
    return data | {"travel": travel | changed} if changed else data


def to_text(data: dict[str, Any], **json_options: Any) -> Iterator[str]:
    """Yield the JSON text in parts, with a line for each row of an array."""
    arrays: list[Floats] = []

    def set_aside(figures: np.ndarray) -> str:
        arrays.append(figures)
        return _PLACEHOLDER

    text = json.dumps(data, default=set_aside, **json_options)
    first, *rest = text.split(json.dumps(_PLACEHOLDER), len(arrays))
    yield first
    for figures, following in zip(arrays, rest, strict=True):
        for index, row in enumerate(to_rows(figures)):
            yield f"{',' if index else '['}\n      {to_json(row).decode()}"
        yield f"\n    ]{following}"
