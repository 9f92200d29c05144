import pytest
from django.core.management import CommandError

from network.models import Station
from tests.network.spreadsheets.files import TANKS, load

pytestmark = pytest.mark.django_db

REGISTER = "Extract of 2026-08-21\nKey|Milepost|North|East\n052|Km. 89,500|43.8559392|11.9677426\n"
MAPPING = "--map", "code=Key,lat=North,lon=East"


@pytest.fixture
def register(tmp_path):
    (path := tmp_path / "register.csv").write_text(REGISTER)
    return path


def test_an_import_says_which_columns_it_read(command, register):
    assert command("import_data", "stations", register, *MAPPING).splitlines() == [
        'Read code from A "Key", lat from C "North", lon from D "East".',
        'Not used: B "Milepost".',
        "Imported. Stations: 1 new, 0 changed, 0 unchanged.",
    ]
    assert Station.objects.get().code == "052"


def test_a_dry_run_lists_the_changes_and_stores_nothing(command, register):
    output = command("import_data", "stations", register, *MAPPING, "--dry-run")
    assert "line 3: add station 052: lat 43.8559392" in output
    assert not Station.objects.exists()


def test_a_dry_run_fails_as_the_import_would(command, register):
    with pytest.raises(CommandError, match=r"Nothing was imported .*\nline 2: No column"):
        command("import_data", "stations", register, "--dry-run")


def test_a_workbook_is_written_by_its_name_and_imports_again(command, tmp_path):
    load("tanks", TANKS)
    command("export_data", "tanks", "--output", path := tmp_path / "tanks.XLSX")
    assert path.read_bytes().startswith(b"PK")
    assert "Tanks: 0 new, 0 changed, 3 unchanged" in command("import_data", "tanks", path)


def test_a_template_has_only_headings(command):
    load("tanks", TANKS)
    assert command("export_data", "products", "--template") == "code,kg_per_unit,not_with\r\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["import_data", "tanks", "nowhere.csv"], "nowhere.csv: No such file"),
        (["export_data", "trips"], "no plan yet"),
        (["export_data", "tanks", "--plan", "1"], "for trips and drops"),
        (["export_data", "tanks", "--output", "."], "is a directory"),
    ],
)
def test_a_command_that_cannot_work_says_why(command, arguments, message):
    with pytest.raises(CommandError, match=message):
        command(*arguments)
