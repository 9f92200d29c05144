from pydantic import BaseModel

from solver.engine import Depot, Scenario, Station, Tank, VehicleType
from tests.solver.engine.random_scenarios import random_scenario


def fields_set(value):
    """The class and name of every field in a document that differs from its default."""
    if isinstance(value, list):
        return set().union(*map(fields_set, value))
    if not isinstance(value, BaseModel):
        return set()
    fields = type(value).model_fields
    own = {(type(value), name) for name, given in value if given != fields[name].default}
    return own.union(*(fields_set(given) for _, given in value))


def test_a_seed_gives_the_same_scenario():
    assert random_scenario(1) == random_scenario(1) != random_scenario(2)


def test_every_field_of_the_model_is_used():
    documents = (Scenario, Depot, Station, Tank, VehicleType)
    every_field = {(document, name) for document in documents for name in document.model_fields}

    used = fields_set([random_scenario(seed) for seed in range(60)])

    assert every_field - used == {
        *((Depot, "name"), (Station, "name")),
        *((Scenario, "top_up_until"), (Scenario, "plan_in_force")),
    }
