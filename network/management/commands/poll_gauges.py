import os
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from core.commands.database import require_database
from core.commands.errors import reporting_file_errors
from network.gauges.console import poll_all
from network.gauges.remote import Outcome, RemoteError, Site, read_consoles
from network.locks import history_transaction


class Command(BaseCommand):
    help = "Poll the tank gauges once. The exit status is 1 if any of them has a problem."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "stations", nargs="*", metavar="STATION", help="Their codes. Default: all."
        )
        parser.add_argument(
            "--post",
            metavar="URL",
            help="Use no database, and post to the site at this address, with the token in"
            " $FUELIRP_TOKEN. It needs --consoles.",
        )
        parser.add_argument(
            "--consoles", metavar="FILE", help="A TOML file with the address of each console."
        )

    def handle(self, *args: str, **arguments: Any) -> None:
        url, file, stations = arguments["post"], arguments["consoles"], arguments["stations"]
        if (url is None) != (file is None):
            raise CommandError("Give both --post and --consoles, or neither.")
        outcomes = _store(stations) if url is None else _post(stations, url, file)
        polled = failed = 0
        for station, (count, problems, notes) in outcomes:
            read = f"{count} tank{'s' * (count != 1)} read."
            self.stdout.write(" ".join([f"{station}:", read, *problems, *notes]))
            polled, failed = polled + 1, failed + bool(problems)
        if failed:
            raise CommandError(f"Gauges with a problem: {failed:,} of {polled:,}.")


def _store(stations: list[str]) -> Iterator[tuple[str, Outcome]]:
    # With --post, the models are not loaded.
    from network.gauges.recording import record_poll
    from network.gauges.schedule import claim, is_unchanged
    from network.models import Gauge

    require_database()
    with history_transaction():
        known = {g.station.code: g for g in Gauge.objects.for_workers().select_related("station")}
        if not known:
            raise CommandError("No gauge is polled from here. An administrator can add one.")
        gauges = [known[code] for code in _chosen(stations, known, "No gauge is polled from here")]
        claim(gauges)
    for gauge, poll in poll_all((gauge, gauge.address) for gauge in gauges):
        outcome = Outcome(0, ["The gauge was changed during the poll."], [])
        with history_transaction():
            if is_unchanged(gauge):
                last = record_poll(gauge, poll).last_poll
                outcome = Outcome(last.tanks_read, last.problems, last.notes)
        yield gauge.station.code, outcome


def _post(stations: list[str], url: str, file: str) -> Iterator[tuple[str, Outcome]]:
    try:
        with reporting_file_errors(file):
            consoles = read_consoles(Path(file).read_bytes())
    except RemoteError as error:
        raise CommandError(f"{file}: {error}") from None
    chosen = _chosen(stations, consoles, f"{file} has no console")
    try:
        site = Site(url, os.environ.get("FUELIRP_TOKEN", "").strip())
        for station, poll in poll_all((code, consoles[code]) for code in chosen):
            yield station, site.post(station, poll)
    except RemoteError as error:
        raise CommandError(str(error)) from None


def _chosen(stations: list[str], known: Collection[str], refusal: str) -> list[str]:
    if unknown := [code for code in stations if code not in known]:
        raise CommandError(f"{refusal} for {', '.join(unknown)}.")
    return list(dict.fromkeys(stations or known))
