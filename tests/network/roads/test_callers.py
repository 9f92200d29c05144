"""Road settings, fetching and uploads through the admin, the API and the command."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from network.models import RoadSettings, TravelMatrix
from network.roads.fetching import fetch_in_background, road_status
from tests.network.roads.builders import network_of, station_at
from tests.web import faults, submit

pytestmark = pytest.mark.django_db

PAGE = "/admin/network/roadsettings/1/change/"
UPLOAD_PAGE = "/admin/network/travelmatrix/upload/"
MATRIX = "/api/v1/roads/matrix/"


def file(text="from,to,km\nD,S1,2"):
    return {"file": SimpleUploadedFile("matrix.csv", text.encode())}


def test_nothing_outside_is_named_by_default(api):
    shown = api.get("/api/v1/road-settings/").json()
    assert (shown["router_url"], shown["tile_url"]) == ("", "")
    assert api.get("/api/v1/roads/").json()["source"] == "straight_lines"


@pytest.mark.parametrize(
    ("field", "url"),
    [
        *(("router_url", url) for url in ("file:///roads", "router.test:5000", "http://")),
        *(("router_url", f"http://router.test{end}") for end in (":x", ":0", "/a b", "/é", "?a")),
        ("router_url", "http://[router.test"),
        ("router_url", "http://me:secret@router.test"),
        ("router_url", "http://router.test/table/v1/driving"),
        ("tile_url", "javascript:{z}{x}{y}"),
        ("tile_url", "https://tiles.test/{z}/{x}.png"),
        ("tile_url", "https://tiles.test/{z}/{x}/{y}.png?key={key}"),
    ],
)
def test_a_bad_url_is_refused(api, field, url):
    assert list(faults(api.patch("/api/v1/road-settings/", {field: url}))) == [field]


def test_naming_a_router_in_the_api_sets_the_worker_going(api, router):
    network_of(1)
    api.patch("/api/v1/road-settings/", {"router_url": f"{router.url}/trucks"})
    status = {"source": "router", "percent_fetched": 0, "is_fetching": True, "problems": []}
    assert (api.get("/api/v1/roads/").json(), router.requests) == (status, [])


def test_naming_a_router_in_the_admin_sets_the_worker_going(admin_client, router):
    network_of(1)
    submit(admin_client, PAGE, router_url=f"{router.url}/trucks")
    assert RoadSettings.load().router.endswith("/trucks")
    assert "The worker has been asked" in admin_client.get(PAGE).text


@pytest.mark.parametrize("route", ["/api/v1/roads/fetch/", "/admin/network/roadsettings/fetch/"])
def test_a_refresh_can_be_asked_for(admin_client, router, route):
    network_of(1)
    fetch_in_background()
    as_json = {"content_type": "application/json"} if "api" in route else {}
    admin_client.post(route, {"refresh": True}, **as_json)
    assert road_status()[1:3] == (0, True)


def test_there_is_nothing_to_fetch_without_a_router(api):
    assert "from straight lines" in faults(api.post("/api/v1/roads/fetch/"), 409)[None]


def test_the_page_shows_problems_as_text(admin_client, router):
    network_of(1)
    station_at(43, 11, "<script>")
    fetch_in_background()
    assert "swapped for: &lt;script&gt;." in admin_client.get(PAGE).text


def test_the_api_takes_shows_and_deletes_a_matrix(api):
    network_of(1)
    [warning] = api.put(MATRIX, file(), format="multipart").json()["warnings"]
    assert "one direction" in warning
    assert api.get(MATRIX).json().items() >= {"places": 2, "has_driving_times": False}.items()
    assert api.delete(MATRIX).status_code == 204
    faults(api.get(MATRIX), 404)


def test_the_api_names_a_files_fault(api):
    network_of(1)
    response = api.put(MATRIX, file("from,to,km\nD,S1,x"), format="multipart")
    assert faults(response)["file"].startswith("line 2")


def test_the_admin_takes_a_matrix(admin_client):
    network_of(1)
    page = admin_client.post(UPLOAD_PAGE, file(), follow=True).text
    assert "now has 2 places, without driving times" in page


def test_the_admin_shows_a_files_fault_as_text(admin_client):
    network_of(1)
    page = admin_client.post(UPLOAD_PAGE, file("from,to,km\nD,S1,<b>")).text
    assert "&lt;b&gt;&quot; is not a number" in page


def test_the_command_takes_two_files(command, tmp_path):
    network_of(1)
    (tmp_path / "km").write_text(";D;S1\nD;;2,500\nS1;3;")
    (tmp_path / "minutes").write_text(";D;S1\nD;;4\nS1;5;")
    options = ["--minutes-file", tmp_path / "minutes", "--decimal-mark", "comma"]
    assert "with driving times" in command("import_matrix", tmp_path / "km", *options)
    assert TravelMatrix.objects.get().km == [[0, 2.5], [3, 0]]


def test_the_command_names_a_missing_file(command, tmp_path):
    with pytest.raises(CommandError, match="nowhere: No such file"):
        command("import_matrix", tmp_path / "nowhere")
