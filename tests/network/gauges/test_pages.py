"""Gauges in the admin, the API and spreadsheets."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from access.models import Change
from network.gauges.schedule import poll_due_gauges
from network.models import Gauge, Reading, Tank
from network.spreadsheets.exporter import export_sheet
from network.spreadsheets.kinds import KINDS
from tests.access.people import browser_of, member, program_of
from tests.factories import StationFactory, TankFactory, UserFactory
from tests.network.gauges.polling import levels, poll, run_schedule, states
from tests.network.spreadsheets.files import load, preview
from tests.web import faults, submit

pytestmark = pytest.mark.django_db

CODE = "Zq7k!w"
API = "/api/v1/gauges/"


@pytest.fixture
def gauge(consoles, gauge_at):
    return gauge_at(consoles(security_code=CODE), code="A/1")


def page_of(gauge, page="change"):
    return f"/admin/network/gauge/{gauge.pk}/{page}/"


def test_an_administrator_adds_a_gauge_and_sees_its_probes(consoles):
    console, station = consoles(security_code=CODE), TankFactory().station
    browser = browser_of(member("administrator"))
    address = {"host": "127.0.0.1", "port": console.port, "new_security_code": CODE}
    submit(browser, "/admin/network/gauge/add/", station=station.pk, **address)
    gauge = Gauge.objects.get()
    assert "hx-trigger" in browser.get(page_of(gauge, "status")).text
    run_schedule()
    status = browser.get(page_of(gauge, "status")).text
    assert "9,000" in status
    assert "hx-trigger" not in status
    station_page = f"/admin/network/station/{station.pk}/change/"
    assert page_of(gauge) in browser.get(station_page).text
    submit(browser, station_page, **{"tanks-0-probes": "1"})
    browser.post(page_of(gauge, "poll"))
    run_schedule()
    assert levels() == [("T1", 9000)]


def test_the_list_polls_the_chosen_gauges(admin_client, gauge):
    run_schedule()
    admin_client.post("/admin/network/gauge/", {"action": "poll_now", "_selected_action": gauge.pk})
    assert list(Gauge.objects.due()) == [gauge]


@pytest.mark.parametrize(
    ("fields", "stored"),
    [({}, CODE), ({"new_security_code": "000111"}, "000111"), ({"remove_security_code": "on"}, "")],
)
def test_the_form_keeps_replaces_or_removes_the_code(admin_client, gauge, fields, stored):
    assert submit(admin_client, page_of(gauge), poll_minutes=15, **fields).status_code == 302
    assert Gauge.objects.values_list("security_code", "poll_minutes").get() == (stored, 15)


def test_the_code_is_nowhere_to_be_seen(admin_client, api, gauge, caplog):
    caplog.set_level("DEBUG")
    poll(gauge)
    other = {"station": StationFactory().code, "polled_by_workers": False, "security_code": CODE}
    answers = [
        submit(admin_client, page_of(gauge), new_security_code=CODE, port="x"),
        submit(admin_client, page_of(gauge), new_security_code=CODE + "x"),
        api.post(API, other),
        api.post(API, [other | {"security_code": CODE + "x"}]),
        browser_of(member("viewer")).get(page_of(gauge)),
        *(admin_client.get(page_of(gauge, page)) for page in ("change", "status", "delete")),
        *(admin_client.get(f"/admin/network/gauge/{path}") for path in ("", "export.csv")),
        *(api.get(f"/api/v1/{path}") for path in ("gauges/", "gauges/A/1/", "exports/gauges.csv")),
        api.delete(f"{API}A/1/"),
        api.get("/api/v1/changes/"),
    ]
    assert [a.status_code for a in answers] == [200, 200, 201, 400, *[200] * 9, 204, 200]
    assert [answer.request["PATH_INFO"] for answer in answers if CODE in answer.text] == []
    assert CODE not in caplog.text + str(list(Change.objects.values()))
    assert {"field": "security_code", "old": "(hidden)", "new": None} in (
        Change.objects.get(kind="gauge", action="deleted").differences
    )


@pytest.mark.parametrize(
    "url",
    [
        "/admin/network/gauge/?security_code__startswith=Z",
        "/admin/network/gauge/export.csv?security_code__gt=A",
        "/admin/network/station/?gauge__security_code__startswith=Z",
        f"{API}?security_code={CODE}",
        f"{API}?ordering=security_code",
    ],
)
def test_no_list_is_filtered_by_the_code(admin_client, gauge, url):
    assert admin_client.get(url).status_code == 400


def test_the_debug_page_leaves_out_the_code(admin_client, gauge, settings, monkeypatch):
    settings.DEBUG, admin_client.raise_request_exception = True, False
    monkeypatch.setattr(Gauge, "save", None)
    admin_client.defaults["HTTP_ACCEPT"] = "text/html, */*;q=0.8"
    for answer in (
        submit(admin_client, page_of(gauge), new_security_code=CODE),
        admin_client.patch(f"{API}A/1/", {"security_code": CODE, "port": 1}, "application/json"),
    ):
        assert answer.status_code == 500
        assert CODE not in answer.text


def test_only_an_administrator_sets_an_address(gauge):
    dispatcher = member("dispatcher")
    program, text = program_of(dispatcher), "station,port\nA/1,1\n"
    answers = [
        browser_of(dispatcher).post(page_of(gauge), {"port": 1}),
        program.patch(f"{API}A/1/", {"port": 1}, "application/json"),
        program.post(API, [{"station": "A/1", "port": 1}], "application/json"),
        program.post("/api/v1/imports/gauges/", {"file": SimpleUploadedFile("a", text.encode())}),
    ]
    assert [answer.status_code for answer in answers] == [403] * 4
    assert Gauge.objects.get().port == gauge.port


def test_the_api_keeps_a_code_that_is_left_out(api, gauge):
    fetched = api.get(f"{API}A/1/").json()
    assert (fetched["has_security_code"], fetched["state"]) == (True, "waiting")
    assert api.put(f"{API}A/1/", fetched | {"poll_minutes": 5}).status_code == 200
    assert Gauge.objects.get().security_code == CODE
    assert api.post(API, [{"station": "A/1", "security_code": ""}]).json()["updated"] == 1
    assert Gauge.objects.get().security_code == ""


def test_the_api_shows_the_last_poll(api, gauge):
    poll_due_gauges()
    assert api.get(f"{API}?state=waiting").json()["count"] == 1
    run_schedule()
    [row] = api.get(f"{API}?state=ok").json()["results"]
    assert row["last_poll"]["probes"] == [{"number": 1, "volume": 9000, "ullage": 31000}]
    assert 'fuelirp_tank_gauges{state="ok"} 1.0' in api.get("/metrics").text


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"station": "A/1", "polled_by_workers": False}, "station"),
        ({}, "host"),
        ({"host": "http://a"}, "host"),
        ({"port": 65536}, "port"),
        ({"poll_minutes": 0}, "poll_minutes"),
        ({"security_code": "s50100"}, "security_code"),
    ],
)
def test_a_bad_gauge_is_refused(api, gauge, fields, field):
    assert list(faults(api.post(API, {"station": StationFactory().code} | fields))) == [field]


@pytest.mark.parametrize("probes", [1, "", {}, [0], [100], [1, 1], [True], [1.5], ["1"]])
def test_bad_probes_are_refused(api, gauge, probes):
    assert list(faults(api.patch("/api/v1/tanks/A/1/T1/", {"probes": probes}))) == ["probes"]


def test_a_poll_is_posted_only_for_a_gauge_that_expects_it(console, gauge_at):
    gauge_at(console, code="A"), StationFactory(code="B")
    gauge_at(console, code="C", polled_by_workers=False, in_use=False)
    program = program_of(member("integration"))
    for code, cause in (("A", "Workers poll"), ("B", "has no gauge"), ("C", "out of use")):
        body = {"station": code, "error": "Silent."}
        answer = program.post("/api/v1/gauge-polls/", body, "application/json")
        assert cause in faults(answer)["station"]


def test_a_posted_poll_is_dated_by_its_age_and_may_be_malformed(api, console, gauge_at):
    gauge = gauge_at(console, code="A", polled_by_workers=False, unit="L")
    body = {"station": "A", "inventory": console.report("i20100"), "seconds_ago": 600}
    assert api.post("/api/v1/gauge-polls/", body).json()["tanks_read"] == 1
    age = gauge.updated_at - Reading.objects.get().taken_at
    assert age.total_seconds() == pytest.approx(600, abs=30)
    answer = api.post("/api/v1/gauge-polls/", body | {"inventory": "nonsense"}).json()
    assert (answer["tanks_read"], states()) == (0, {"A": "failed"})


def test_the_overview_names_an_overdue_gauge_to_those_who_may_see_it(world, console):
    station = Tank.objects.first().station
    Gauge.objects.create(station=station, polled_by_workers=False)
    viewer, stranger = browser_of(member("viewer")), browser_of(UserFactory(may=["view_plan"]))
    assert "needs attention" not in viewer.get("/admin/").text
    world.at("04:11")
    assert "No poll has been posted yet." in viewer.get("/admin/").text
    assert "No poll has been posted yet." in viewer.get("/admin/network/gauge/?state=trouble").text
    assert "needs attention" not in stranger.get("/admin/").text


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_sheets_carry_addresses_and_probes_but_no_code(gauge, file_format):
    Tank.objects.update(probes=[1, 12])
    files = {title: export_sheet(KINDS[title](), file_format) for title in ("tanks", "gauges")}
    Tank.objects.update(probes=[])
    Gauge.objects.update(port=1, unit="gal")
    for title, file in files.items():
        load(title, file)
    assert Tank.objects.get().probes == [1, 12]
    assert Gauge.objects.values_list("port", "unit", "security_code").get() == (
        gauge.port,
        "",
        CODE,
    )


def test_a_sheet_adds_gauges_and_leaves_a_column_of_codes_unread():
    StationFactory(code="A")
    text = f"Site,IP address,Unit,Security code,Active\nA,console,US gallons,{CODE},no\n"
    made = preview("gauges", text)
    assert made.unused == ['D "Security code"']
    assert CODE not in str(list(made.changes()))
    made.apply()
    stored = Gauge.objects.values_list("host", "port", "unit", "security_code").get()
    assert stored == ("console", 10001, "gal", "")


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("gauges", "station,host\nZ,a\n", "There is no station"),
        ("gauges", "station,host\nA,a:1\n", "Must be a host name"),
        ("gauges", "station,port\nA,1\n", "Workers need this"),
        ("tanks", "station,tank,probes\nA,T1,1.2\n", "a list of probe numbers"),
        ("tanks", "station,tank,probes\nA,T1,1+1\n", "twice"),
    ],
)
def test_a_bad_row_is_refused(kind, text, cause):
    TankFactory(station__code="A")
    assert cause in str(preview(kind, text).faults)


@pytest.mark.parametrize("header", ["Gauge IP,Gauge port", "atgHost,atgPort", "ip,Console Port"])
def test_headings_of_gauges_may_have_prefixes(db, header):
    station = StationFactory()
    load("gauges", f"site,{header},Poll interval (min),Units\n{station.code},192.0.2.1,3001,15,gal")
    stored = Gauge.objects.values_list("host", "port", "poll_minutes", "unit").get()
    assert stored == ("192.0.2.1", 3001, 15, "gal")
