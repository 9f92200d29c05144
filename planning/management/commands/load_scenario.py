from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from planning.loading import NetworkExistsError, load_scenario
from solver.management.database import require_database
from solver.management.files import read_scenario_file


class Command(BaseCommand):
    help = "Load a scenario file as the network."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("scenario", metavar="SCENARIO.json", help="- reads standard input.")
        parser.add_argument(
            "--replace", action="store_true", help="Delete the present network. Its plans stay."
        )

    def handle(self, *args: str, **arguments: Any) -> None:
        scenario = read_scenario_file(arguments["scenario"])
        require_database()
        try:
            load_scenario(scenario, replace=arguments["replace"])
        except NetworkExistsError:
            raise CommandError(
                "The database already holds a network. --replace deletes it and keeps its plans."
            ) from None
        tanks = sum(len(station.tanks) for station in scenario.stations)
        self.stdout.write(
            f"Loaded {scenario.name}: stations {len(scenario.stations):,}, tanks {tanks:,}."
            f" Plans start on {scenario.start_date}."
        )
