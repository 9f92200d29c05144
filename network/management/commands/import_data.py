import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from core.commands.database import require_database
from core.commands.errors import reporting_file_errors
from network.spreadsheets.columns import parse_mapping
from network.spreadsheets.formats import limits
from network.spreadsheets.formats.errors import SpreadsheetError
from network.spreadsheets.formats.read_options import (
    READ_OPTION_DETAILS,
    ReadOptions,
    add_read_flags,
)
from network.spreadsheets.formats.writer import encode_csv
from network.spreadsheets.importer import ImportChoices, ImportPreview, preview_import
from network.spreadsheets.kinds import KINDS


class Command(BaseCommand):
    help = "Add or update rows from a CSV or xlsx file: all of them, or none."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
        parser.add_argument("file", metavar="FILE", help="- reads standard input.")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="FIELD=COLUMN,...",
            help="Give a field a column, by heading or letter. FIELD= leaves the field out.",
        )
        parser.add_argument(
            "--forget-map",
            action="store_true",
            help="Drop the mapping that is remembered for files with these headings.",
        )
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="FIELD=VALUE,...",
            help="Give a field the same value in every row.",
        )
        parser.add_argument(
            "--skip-bad-rows", action="store_true", help="Import the other rows, and list these."
        )
        parser.add_argument(
            "--skipped",
            type=Path,
            metavar="CSV",
            help="With --skip-bad-rows, write the skipped rows here, to be mended and imported.",
        )
        parser.add_argument(
            "--dry-run", action="store_true", help="List what would change, and store nothing."
        )
        add_read_flags(parser, READ_OPTION_DETAILS)

    def handle(self, *args: str, **arguments: Any) -> None:
        name, skipped = arguments["file"], arguments["skipped"]
        if skipped and not arguments["skip_bad_rows"]:
            raise CommandError("--skipped needs --skip-bad-rows.")
        if skipped and skipped.resolve() == Path(name).resolve():
            raise CommandError("--skipped would overwrite the file that is imported.")
        with (
            reporting_file_errors(name),
            sys.stdin.buffer if name == "-" else Path(name).open("rb") as file,
        ):
            data = file.read(limits.MAX_BYTES + 1)
        require_database()
        options = ReadOptions(**{option: arguments[option] for option in READ_OPTION_DETAILS})
        try:
            mapping = parse_mapping(arguments["map"])
            constants = parse_mapping(arguments["set"], "VALUE")
            choices = ImportChoices(constants, arguments["skip_bad_rows"], arguments["forget_map"])
            kind = KINDS[arguments["kind"]]()
            preview = preview_import(kind, data, mapping, options, choices=choices)
            self._describe(preview)
            if skipped and not preview.faults:
                with reporting_file_errors(skipped):
                    skipped.write_bytes(encode_csv(preview.skipped_csv))
            if preview.faults or not arguments["dry_run"]:
                preview.apply()
        except SpreadsheetError as error:
            raise CommandError(f"Nothing was imported from {name}:\n{error}") from None
        if arguments["dry_run"]:
            for change in preview.changes():
                self.stdout.write(str(change))
        outcome = "Dry run: nothing was stored." if arguments["dry_run"] else "Imported."
        self.stdout.write(f"{outcome} {preview.summary}".strip())

    def _describe(self, preview: ImportPreview) -> None:
        if preview.columns:
            used = ", ".join(f"{name} from {column}" for name, column in preview.columns.items())
            self.stdout.write(f"Read {used}.")
        if preview.columns and preview.unused:
            self.stdout.write(f"Not used: {', '.join(preview.unused)}.")
        for warning in preview.warnings:
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)
        for fault in preview.skipped:
            self.stderr.write(f"Skipped {fault}", self.style.WARNING)
