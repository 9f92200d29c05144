from pathlib import Path

import pytest
from django.core.management import CommandError

from solver.engine import read_scenario
from solver.engine.thesis.instances import generate


def test_the_flags_reach_the_generator(command):
    written = command("generate", "--stations", 3, "--seed", 4, "--demand-extension")
    assert read_scenario(written) == generate(stations=3, seed=4, demand_extension=True)


def test_the_example_file_is_table_8(command):
    example = Path(__file__).parents[3] / "examples" / "table8.json"
    assert read_scenario(example.read_bytes()) == read_scenario(command("generate", "table8"))


def test_a_flag_of_another_generator_is_refused(command):
    with pytest.raises(CommandError, match="table8 takes no --stations"):
        command("generate", "table8", "--stations", 3)
