import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError

from solver.engine import Options, ThesisOptions, solve
from solver.management.commands import solve as solve_command
from tests.solver.engine.builders import station, tank

CHECKOUT = Path(__file__).parents[3]
QUICK = ("--method", "search", "--iterations", 50, "--threads", 1)


@pytest.fixture
def calls(monkeypatch):
    """What the command passes to the engine."""
    seen = []

    def record(scenario, options, **keywords):
        seen.append({"options": options, **keywords})
        return solve(scenario, Options(method="search", iterations=50, threads=1))

    monkeypatch.setattr(solve_command, "solve", record)
    return seen


def test_it_needs_no_database_and_makes_no_data_directory(tmp_path):
    arguments = ["manage.py", "solve", "examples/table8.json", "--method", "thesis"]
    environment = os.environ | {"FUELIRP_DATA_DIR": str(tmp_path / "data")}
    output = subprocess.check_output([sys.executable, *arguments], cwd=CHECKOUT, env=environment)
    assert json.loads(output)["status"] == "feasible"
    assert list(tmp_path.iterdir()) == []


def test_a_plan_with_shortfalls_is_written_like_any_other(command, scenario_file, tmp_path):
    file = scenario_file(stations=[station(closed_on=["mon"])])
    assert "is closed" in command("solve", file, "--output", tmp_path / "plan.json", *QUICK)
    assert json.loads((tmp_path / "plan.json").read_text())["status"] == "shortfall"


def test_every_thesis_option_has_a_flag(command, scenario_file, calls):
    flags = "--no-transfers --eligible 3 --max-stops 2 --local-search lsv --no-lns"
    command("solve", scenario_file(), *flags.split(), "--dummy-vehicle-cost", 5)
    assert calls[0]["options"].thesis == ThesisOptions(
        transfers=False,
        eligible=3,
        max_stops=2,
        local_search="lsv",
        lns=False,
        dummy_vehicle_cost=5,
    )


def test_a_bad_option_is_named_by_its_flag(command, scenario_file):
    with pytest.raises(CommandError, match="--time-limit: must be a finite number"):
        command("solve", scenario_file(), "--time-limit", "nan")


def test_an_earlier_plan_reaches_the_search_with_its_dates(command, scenario_file, tmp_path, calls):
    stations = [station(tanks=[tank(stock=6000)], closed_on=["mon"])]
    command("solve", scenario_file(days=2, stations=stations), "--output", tmp_path / "old.json")
    command("solve", scenario_file(start_date="2027-01-05"), "--start", tmp_path / "old.json")
    assert [str(trip.date) for trip in calls[1]["start"]] == ["2027-01-05"]


def test_ctrl_c_keeps_the_best_plan(command, scenario_file, monkeypatch):
    def interrupted(*args, **keywords):
        signal.raise_signal(signal.SIGINT)
        assert keywords["stop_requested"]()
        return solve(*args, **keywords)

    monkeypatch.setattr(solve_command, "solve", interrupted)
    plan = json.loads(command("solve", scenario_file(), "--method", "search", "--time-limit", 600))
    assert plan["format"] == "fuelirp.plan/1"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"days": 1,', "", "days: is required"),
        ('"days"', '"dayz"', "dayz: is not a known field"),
        ('"stock": 1000', '"stock": -1', r"stations\[0\] \(A\).tanks\[0\] \(T1\).stock: must be"),
        ('"stock": 1000', '"stock": NaN', "stock: must be a finite number"),
        ('"code": "B"', '"code": "A"', r"stations\[1\] \(A\).code: duplicate code"),
        ('"depot": "D"', '"depot": "E"', "depot: unknown depot 'E'"),
        ('"days": 1,', '"days": 1', r"line 1, column \d+: broken JSON"),
    ],
)
def test_a_bad_scenario_is_refused_with_the_place_and_the_cause(
    command, scenario_file, old, new, message
):
    file = scenario_file()
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(CommandError, match=message):
        command("solve", file)


@pytest.mark.parametrize(
    ("output", "cause"),
    [("scenario.json", "would overwrite"), (".", "is a directory"), ("no/plan", "No such file")],
)
def test_a_bad_output_is_refused_before_solving(command, scenario_file, calls, output, cause):
    file = scenario_file()
    with pytest.raises(CommandError, match=cause):
        command("solve", file, "--output", file.parent / output)
    assert calls == []


def test_a_write_that_fails_leaves_the_old_plan(command, scenario_file, tmp_path, monkeypatch):
    def write_half(path, content):
        path.write_text("half")
        raise OSError("disk full")

    file, output = scenario_file(), tmp_path / "plan.json"
    output.write_text("old")
    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(CommandError, match="disk full"):
        command("solve", file, "--output", output, *QUICK)
    assert (output.read_text(), set(tmp_path.iterdir())) == ("old", {file, output})
