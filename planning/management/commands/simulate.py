import json
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from planning.datatypes.steadiness import CHANGE_PERCENT
from planning.studies.backtest.results import summarise_backtest
from planning.studies.backtest.simulation import simulate
from planning.studies.backtest.world import UNKIND, Disturbances
from solver.compilation import compile_solver
from solver.engine import MAX_TIME_LIMIT, Options
from solver.management.files import as_command_error, read_scenario_file
from solver.management.terminal import print_notice, status_line

_RANGES = {
    "days": (1, 3660),
    "noise": (0, 2),
    "seed": (0, 2**31 - 1),
    "change_percent": (0, 1000),
    "time_limit": (0.001, MAX_TIME_LIMIT),
}
# Each disturbance's largest value, its placeholder and its help.
_DISTURBANCES = {
    "gauge_noise": (0.2, "SHARE", "A reading's standard deviation, over the tank's capacity."),
    "gauge_gaps": (1, "SHARE", "The chance that a night's reading is missing."),
    "delay": (600, "MINUTES", "The mean time that a trip loses on the road."),
    "persistence": (0.99, "CORRELATION", "Of a day's error in sales with the day before's."),
}


class Command(BaseCommand):
    help = (
        "Play nightly planning forward against random sales, beside a reorder-point policy."
        " It needs no database."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("scenario", metavar="SCENARIO.json", help="- reads standard input.")
        parser.add_argument("--days", type=int, default=60, help="To play. (default: 60)")
        parser.add_argument(
            "--noise",
            type=float,
            default=0.15,
            metavar="CV",
            help="The standard deviation of a day's sales, over their mean. (default: 0.15)",
        )
        parser.add_argument(
            "--seed", type=int, default=0, help="Starts the sales and the search. (default: 0)"
        )
        parser.add_argument(
            "--time-limit",
            type=float,
            metavar="SECONDS_PER_NIGHT",
            help="Without it, each night has a set number of iterations, so that a seed repeats.",
        )
        parser.add_argument(
            "--change-percent",
            type=float,
            default=CHANGE_PERCENT,
            metavar="PERCENT",
            help="The price of changing a planned trip, as a share of an average trip's cost."
            f" (default: {CHANGE_PERCENT})",
        )
        parser.add_argument(
            "--unkind", action="store_true", help="Turn on all four disturbances below."
        )
        for name, (_, metavar, text) in _DISTURBANCES.items():
            text += f" (default: 0, or {getattr(UNKIND, name):g} with --unkind)"
            parser.add_argument(_flag(name), type=float, metavar=metavar, help=text)
        parser.add_argument("--json", action="store_true", help="Write JSON in place of a table.")

    def handle(self, *args: str, **arguments: Any) -> None:
        _check_ranges(arguments)
        scenario = read_scenario_file(arguments["scenario"])
        compile_solver(Options(), print_notice)
        given = {name: arguments[name] for name in _DISTURBANCES if arguments[name] is not None}
        world = (UNKIND if arguments["unkind"] else Disturbances()).model_copy(update=given)
        played = [0]
        with (
            as_command_error(arguments["scenario"]),
            status_line(lambda: f"{played[-1]} of {arguments['days']} days played"),
        ):
            backtest = simulate(
                scenario,
                **{name: arguments[name] for name in _RANGES},
                disturbances=world,
                on_day_played=played.append,
            )
        if arguments["json"]:
            self.stdout.write(json.dumps(backtest.to_json_data(), indent=2))
        else:
            self.stdout.write(summarise_backtest(backtest))


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _check_ranges(arguments: dict[str, Any]) -> None:
    ranges = _RANGES | {name: (0, most) for name, (most, _, _) in _DISTURBANCES.items()}
    if errors := [
        f"{_flag(name)}: must be from {minimum:,} to {maximum:,}"
        for name, (minimum, maximum) in ranges.items()
        if arguments[name] is not None and not minimum <= arguments[name] <= maximum
    ]:
        raise CommandError("\n".join(errors))
