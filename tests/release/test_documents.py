"""A release's documents still parse, and new ones have the same fields."""

import json

import pytest

from solver.engine import FleetSizing, Options, Plan, parse_scenario, size_fleet, solve
from tests.release.answers import assert_none, differences, field_paths
from tests.release.recordings import read


@pytest.fixture
def documents(release):
    return read(release, "documents")


@pytest.fixture
def scenario(release):
    return parse_scenario(read(release, "scenario"))


def test_the_scenario_parses_with_every_value(release, scenario):
    assert_none(differences(read(release, "scenario"), scenario.to_json_data()))


def test_the_scenario_parses_with_positions_on_a_plane(release):
    text = (release / "scenario.json").read_text(encoding="utf-8")
    data = json.loads(text.replace('"lat"', '"x"').replace('"lon"', '"y"'))
    assert_none(differences(data, parse_scenario(data).to_json_data()))


def test_the_scenario_uses_every_field_of_its_release(release):
    schemas = read(release, "engine")

    def paths(schema, place=""):
        if isinstance(schema, str) and schema in schemas:
            yield from paths(schemas[schema], place)
        elif isinstance(schema, dict):
            for part in schema.get("anyOf", []):
                yield from paths(part, place)
            yield from paths(schema.get("items"), f"{place}[]")
            for name, field in schema.get("properties", {}).items():
                yield f"{place}.{name}"
                yield from paths(field, f"{place}.{name}")

    unused = set(paths(schemas["Scenario"]["input"])) - field_paths(read(release, "scenario"))
    assert unused == {".depots[].x", ".depots[].y", ".stations[].x", ".stations[].y"}


@pytest.mark.parametrize(
    ("name", "kind"), [("options", Options), ("plan", Plan), ("fleet_sizing", FleetSizing)]
)
def test_a_released_document_parses_with_every_value(documents, name, kind):
    parsed = kind.model_validate(documents[name])
    assert_none(differences(documents[name], parsed.to_json_data()))


def assert_same_fields(released, current):
    assert current["format"] == released["format"]
    assert field_paths(released) - field_paths(current) == set()


def test_a_new_plan_has_the_released_fields(documents, scenario):
    plan = solve(scenario, Options.model_validate(documents["options"]))
    assert_same_fields(documents["plan"], plan.to_json_data())


def test_a_new_fleet_sizing_has_the_released_fields(documents, scenario):
    options = Options.model_validate(documents["options"])
    sizing = size_fleet(scenario, options, vehicle_type="hired")
    assert_same_fields(documents["fleet_sizing"], sizing.to_json_data())


def test_a_new_backtest_has_the_released_fields(release, documents, command):
    output = command("simulate", release / "scenario.json", "--days", 2, "--json")
    assert_same_fields(documents["backtest"], json.loads(output))
