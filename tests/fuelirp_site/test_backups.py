import sqlite3
import stat
import threading
from contextlib import closing
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from network.models import Product
from solver.models import Run, Worker
from tests.factories import ProductFactory, RunFactory, WorkerFactory

pytestmark = [
    pytest.mark.django_db(transaction=True),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="for the embedded database"),
]


@pytest.fixture(autouse=True)
def data_dir(settings, tmp_path):
    settings.DATA_DIR = tmp_path


@pytest.fixture
def backup(command):
    ProductFactory(code="diesel")
    return Path(command("backup").strip())


def query(path, sql):
    with closing(sqlite3.connect(path, timeout=30)) as database, database:
        return [row[0] for row in database.execute(sql)]


def products(path=None):
    return set(query(path or live(), "SELECT code FROM network_product"))


def live():
    return Path(connection.settings_dict["NAME"])


def kept(output):
    return Path(output.split()[-1])


def test_a_backup_is_one_private_file(backup):
    assert (products(backup), list(backup.parent.iterdir())) == ({"diesel"}, [backup])
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600


def test_a_backup_neither_waits_for_a_writer_nor_holds_half_of_its_work(command, backup, tmp_path):
    with closing(sqlite3.connect(live())) as writer:
        writer.execute("UPDATE network_product SET code = 'uncommitted'")
        command("backup", tmp_path / "copy")
    assert products(tmp_path / "copy") == {"diesel"}


def test_no_backup_takes_the_place_of_another(command, backup):
    with pytest.raises(CommandError, match="exists already"):
        command("backup", backup)
    assert len({command("backup", backup.parent) for _ in range(3)}) == 3


def test_a_missing_folder_is_named(command, tmp_path):
    with pytest.raises(CommandError, match="nowhere/copy: No such file"):
        command("backup", tmp_path / "nowhere/copy")


def test_a_restore_reaches_open_connections_and_can_be_undone(command, backup):
    ProductFactory(code="petrol")
    with closing(sqlite3.connect(live())) as server:
        count = "SELECT count(*) FROM network_product"
        assert server.execute(count).fetchall() == [(2,)]
        before = kept(command("restore", backup))
        assert server.execute(count).fetchall() == [(1,)]
    command("restore", before)
    assert products() == {"diesel", "petrol"}


def test_whatever_is_written_during_a_restore_is_in_one_of_the_two_databases(command, backup):
    written, done = set(), threading.Event()

    def write():
        while not done.is_set():
            written.add(ProductFactory().code)
        connection.close()

    (writer := threading.Thread(target=write)).start()
    try:
        before = kept(command("restore", backup))
    finally:
        done.set()
        writer.join()
    assert written == (products(before) | products()) - {"diesel"}


def test_no_id_is_given_out_twice(command, backup):
    run, product = RunFactory(), ProductFactory()
    command("restore", backup)
    assert (RunFactory().pk, ProductFactory().pk) == (run.pk + 1, product.pk + 1)


def test_work_that_was_in_hand_is_visibly_cancelled(command):
    RunFactory(), RunFactory(running=True), WorkerFactory()
    command("restore", command("backup").strip())
    assert Run.objects.filter(status="cancelled", reason__contains="restored").count() == 2
    assert not Worker.objects.exists()


def test_an_older_backup_is_migrated(command, backup):
    query(backup, "DROP TABLE django_session")
    query(backup, "DELETE FROM django_migrations WHERE app = 'sessions'")
    command("restore", backup)
    call_command("migrate", check_unapplied=True)


_NEWER = "INSERT INTO django_migrations (app, name, applied) VALUES ('solver', '9999_new', '2099')"


def scribble(path):
    with path.open("r+b") as file:
        file.seek(8192)
        file.write(b"x" * 20_000)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (Path.unlink, "is not a file"),
        (lambda path: path.write_text(""), "is not a backup of FuelIRP"),
        (lambda path: path.write_text("code,name\n" * 99), "file is not a database"),
        (lambda path: path.write_bytes(path.read_bytes()[:100_000]), "malformed"),
        (scribble, "is damaged"),
        (lambda path: query(path, _NEWER), "is of a newer version"),
    ],
)
def test_a_bad_file_is_refused(command, backup, spoil, cause):
    ProductFactory(code="petrol")
    spoil(backup)
    with pytest.raises(CommandError, match=f"Nothing was restored.*{cause}"):
        command("restore", backup)
    assert Product.objects.count() == 2


@pytest.mark.parametrize("old", [None, b"", b"ruined " * 99])
def test_a_lost_or_ruined_database_is_replaced(command, backup, tmp_path, monkeypatch, old):
    connection.close()
    monkeypatch.setitem(connection.settings_dict, "NAME", tmp_path / "lost.sqlite3")
    if old is not None:
        live().write_bytes(old)
    output = command("restore", backup)
    assert products() == {"diesel"}
    assert not old or kept(output).read_bytes() == old
