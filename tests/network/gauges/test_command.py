import io
import os
import socket
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from access.models import Token
from network.gauges.remote import RemoteError, read_consoles
from tests.access.people import member
from tests.network.gauges.fake_console import Probe
from tests.network.gauges.polling import levels, states
from tests.processes import CHECKOUT


def test_it_polls_once_and_goes_on_past_a_bad_console(consoles, gauge_at):
    bad, output = consoles(), io.StringIO()
    bad.unknown = {"i20100"}
    gauge_at(bad, code="A"), gauge_at(consoles(), code="B")
    with pytest.raises(CommandError, match="with a problem: 1 of 2"):
        call_command("poll_gauges", stdout=output)
    assert sorted(output.getvalue().splitlines()) == [
        "A: 0 tanks read. The console does not know the function i20100.",
        "B: 1 tank read.",
    ]
    assert (levels(), states()) == ([("T1", 9000)], {"A": "failed", "B": "ok"})


def test_it_polls_the_stations_that_are_named(console, gauge_at, command):
    gauge_at(console, code="A"), gauge_at(console, code="B")
    assert command("poll_gauges", "B", "B") == "B: 1 tank read.\n"
    with pytest.raises(CommandError, match="No gauge is polled from here for Z"):
        command("poll_gauges", "A", "Z")
    assert states() == {"A": "waiting", "B": "ok"}


def file_of(tmp_path, **consoles):
    tables = (
        f'[{code}]\nhost = "127.0.0.1"\nport = {c.port}\nsecurity_code = "{c.security_code}"\n'
        for code, c in consoles.items()
    )
    (path := tmp_path / "consoles.toml").write_text("".join(tables))
    return str(path)


@pytest.fixture
def token(monkeypatch, db):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("FUELIRP_TOKEN", Token.objects.issue(member("integration"))[1])


def test_it_posts_from_a_machine_without_a_database(
    live_server, consoles, gauge_at, tmp_path, token
):
    a = consoles({1: Probe(100), 2: Probe(900)}, security_code="042916", units=1)
    b = consoles()
    b.send = lambda line, reply: line.sendall(reply.replace(b"0000", b"0001"))
    posted = {"polled_by_workers": False, "host": "", "security_code": ""}
    gauge_at(a, [1, 2], code="A", **posted), gauge_at(b, code="B", **posted)
    file = file_of(tmp_path, A=a, B=b, Z=consoles())
    arguments = ["poll_gauges", "--post", live_server.url, "--consoles", file]
    done = subprocess.run(
        [sys.executable, "-m", "fuelirp_site", *arguments],
        cwd=CHECKOUT,
        env=os.environ | {"FUELIRP_DATA_DIR": str(tmp_path / "data")},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (1, "CommandError: Gauges with a problem: 2 of 3.\n")
    assert "A: 1 tank read.\n" in done.stdout
    assert "042916" not in done.stdout
    assert (levels(), states()) == ([("T1", 3785.412)], {"A": "ok", "B": "failed"})
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("path", "secret", "cause"),
    [
        ("/api/v1/", "wrong", "answered 401. This token is not known"),
        ("/admin", None, "does not answer as FuelIRP does"),
        ("", "", "Set FUELIRP_TOKEN"),
        ("/?x", None, "--post needs an address"),
    ],
)
def test_what_stops_all_posting(
    live_server, console, tmp_path, token, command, monkeypatch, path, secret, cause
):
    if secret is not None:
        monkeypatch.setenv("FUELIRP_TOKEN", secret)
    file = file_of(tmp_path, A=console)
    with pytest.raises(CommandError, match=cause):
        command("poll_gauges", "--post", live_server.url + path, "--consoles", file)


def test_a_site_that_is_down(console, tmp_path, token, command):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        with pytest.raises(CommandError, match="cannot be reached"):
            command("poll_gauges", "--post", url, "--consoles", file_of(tmp_path, A=console))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "names no station"),
        ('[A]\nhost = "a"\nsecurity_code = 042916', "not valid TOML, at line 3"),
        ('[A]\nhost = "a"\nsecurity_code = 742916', "A, security_code: Must be in quotes"),
        ('[A]\nhost = "a"\nsecurity_code = "42916"', "A, security_code: Must be six"),
        ('[A]\nhost = "a"\ncode = "742916"', "A: a station's table needs host"),
        ('[A.1]\nhost = "a"', "in quotes"),
        ('[A]\nhost = "a:1"', "A, host: Must be a host name"),
        ('[A]\nhost = "a"\nport = 0', "A, port"),
    ],
)
def test_a_bad_file_is_refused_without_quoting_it(text, cause):
    with pytest.raises(RemoteError, match=cause) as refusal:
        read_consoles(text.encode())
    assert "42916" not in str(refusal.value)


def test_a_file_from_windows():
    content = '["A.1"]\r\nhost = "a"\r\n'.encode("utf-8-sig")
    assert read_consoles(content)["A.1"].port == 10001
