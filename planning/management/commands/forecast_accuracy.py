import json
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from core.commands.database import require_database
from network.spreadsheets.formats.writer import Value, write_table
from planning.forecasting.network_replay import NetworkReplay, replay_network
from planning.reports.forecast_accuracy import NOTHING_TO_JUDGE, summarise_accuracy
from solver.management.files import Output
from solver.management.terminal import status_line

_HEADINGS = (
    *("station", "tank", "date", "holiday", "sold", "forecast", "naive_forecast"),
    *("next_day_forecast", "safety_stock", "covered"),
)


class Command(BaseCommand):
    help = (
        "Replay the stored history, and say how good the forecasts and safety stocks would have"
        " been. What the replay learns is stored, as it is when a worker does it."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="Write JSON in place of a table.")
        parser.add_argument(
            "--all-tanks", action="store_true", help="Do not sample a large network. It is slow."
        )
        parser.add_argument(
            "--output", metavar="FILE.csv", help="Also write a row for each tank and day."
        )

    def handle(self, *args: str, **arguments: Any) -> None:
        output = Output(arguments["output"], self.stdout)
        if arguments["output"] and output.is_stdout:
            raise CommandError("--output must be a file, since the summary is written here.")
        require_database()
        days: list[date] = []
        with status_line(lambda: f"Replaying {days[-1]}" if days else "Reading the history"):
            result = replay_network(all_tanks=arguments["all_tanks"], on_day=days.append)
        if not output.is_stdout:
            output.write_bytes(write_table(_HEADINGS, _rows(result), "csv"))
        if arguments["json"]:
            self.stdout.write(json.dumps(result.report, indent=2))
        else:
            self.stdout.write(
                summarise_accuracy(result.report) if result.days else NOTHING_TO_JUDGE
            )


def _rows(result: NetworkReplay) -> Iterator[list[Value]]:
    for day in result.days:
        station, tank, _ = result.names[day.tank]
        forecast = day.forecast
        figures = [day.sold, forecast.sales, day.naive_forecast]
        figures += [forecast.next_sales, forecast.safety_stock]
        covered = {True: "yes", False: "no", None: None}[day.is_covered]
        yield [station, tank, day.date, day.holiday, *(round(f, 3) for f in figures), covered]
