from datetime import date, timedelta

import pytest

from network.models import Network, Station, Tank, TankDay, VehicleType
from tests.factories import (
    DepotFactory,
    TankFactory,
    UserFactory,
    VehicleFactory,
    VehicleTypeFactory,
)
from tests.web import form_errors, send, shown, submit

pytestmark = pytest.mark.django_db


def page_of(row):
    return f"/admin/network/{row._meta.model_name}/{row.pk}/change/"


def test_a_tank_is_edited_on_its_stations_page(admin_client):
    tank = TankFactory()
    submit(admin_client, page_of(tank.station), **{"tanks-0-demand": "1 2 3 4 5 6 7"})
    tank.refresh_from_db()
    assert tank.demand == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"window_start": "22:00", "window_end": "06:00"}, "a night is 22:00 to 30:00"),
        ({"closed_on": "sunday"}, "neither a weekday"),
        ({"tanks-0-demand": "1 2 3"}, "seven from Monday to Sunday"),
        ({"tanks-0-demand": "nan"}, "Must be from 0 to"),
        ({"tanks-0-stock": "-1"}, "greater than or equal to 0"),
    ],
)
def test_a_bad_value_is_explained_and_nothing_is_saved(admin_client, changes, cause):
    page = page_of(TankFactory().station)
    assert cause in form_errors(submit(admin_client, page, name="changed", **changes))
    assert Station.objects.get().name == ""


def test_allowed_types_are_not_ignored_beside_the_switch_for_all(admin_client):
    page, kind = page_of(TankFactory().station), VehicleTypeFactory()
    assert "switch off" in form_errors(submit(admin_client, page, vehicle_types=[kind.pk]))


def test_a_new_vehicle_type_needs_a_compartment(admin_client):
    fields = {"code": "semi", "depot": DepotFactory().pk, "cost_per_km": 1}
    response = submit(admin_client, "/admin/network/vehicletype/add/", **fields)
    assert "at least one compartment" in form_errors(response)


def test_who_may_add_a_vehicle_type_may_give_it_compartments(client):
    client.force_login(UserFactory(may=["add_vehicletype"]))
    fields = {"code": "semi", "depot": DepotFactory().pk, "cost_per_km": 1}
    parts = {"compartments-TOTAL_FORMS": 1, "compartments-0-size": 5000}
    submit(client, "/admin/network/vehicletype/add/", **fields, **parts)
    assert VehicleType.objects.get().sizes(on_trailer=False) == [5000]


def test_a_type_with_named_vehicles_cannot_be_given_a_count(admin_client):
    page = page_of(VehicleFactory().vehicle_type)
    assert "cannot have named vehicles" in form_errors(submit(admin_client, page, count="3"))


def test_network_settings_can_be_saved_before_there_is_a_network(admin_client):
    submit(admin_client, "/admin/network/network/1/change/", name="North", unit="m3")
    assert (Network.load().name, Network.load().unit) == ("North", "m3")


def test_stations_are_searched_by_name_and_filtered_by_product(admin_client):
    wanted = TankFactory(station__name="Mill Lane")
    TankFactory(station__name="Mill Lane")
    TankFactory(product=wanted.product)
    query = {"q": "mill", "tanks__product__id__exact": wanted.product_id}
    found = admin_client.get("/admin/network/station/", query).context["cl"].result_list
    assert list(found) == [wanted.station]


@pytest.mark.parametrize("name", ["station", "tank", "depot", "vehicletype", "vehicle"])
def test_a_list_takes_no_more_queries_for_more_rows(admin_client, count_queries, name):
    def queries_after_adding(count):
        TankFactory.create_batch(count)
        VehicleFactory.create_batch(count)
        return count_queries(admin_client, f"/admin/network/{name}/")

    assert queries_after_adding(2) == queries_after_adding(3)


def test_a_date_that_reads_two_ways_is_refused(admin_client):
    response = submit(admin_client, "/admin/network/network/1/change/", start_date="04/01/2027")
    assert "valid date" in form_errors(response)


def test_the_list_of_tanks_keeps_a_stock_that_changed_while_it_was_open(admin_client):
    _, other = TankFactory.create_batch(2)
    data = shown(admin_client, "/admin/network/tank/")
    Tank.objects.filter(pk=other.pk).update(stock=222)
    send(admin_client, "/admin/network/tank/", data | {"form-0-stock": 111, "_save": "Save"})
    assert [tank.stock for tank in Tank.objects.all()] == [111, 222]


def test_a_page_keeps_the_fields_that_changed_while_it_was_open(admin_client):
    station, kind = TankFactory().station, VehicleTypeFactory()
    data = shown(admin_client, page_of(station))
    Tank.objects.update(stock=222, safety_stock=[1, 2, 3, 4, 5, 6, 7])
    Station.objects.update(closed_on=["sun"], admits_all_vehicle_types=False)
    station.vehicle_types.add(kind)
    send(admin_client, page_of(station), data | {"name": "Quay", "tanks-0-capacity": 5000})
    station, tank = Station.objects.get(), Tank.objects.get()
    assert (tank.capacity, tank.stock, tank.safety_stock) == (5000, 222, [1, 2, 3, 4, 5, 6, 7])
    assert (station.name, station.closed_on) == ("Quay", ["sun"])
    assert (station.admits_all_vehicle_types, station.vehicle_types.get()) == (False, kind)


def test_a_field_can_be_emptied(admin_client):
    station = TankFactory(safety_stock=5, station__closed_on=["sun"]).station
    emptied = {"closed_on": "", "trailer_access": False, "tanks-0-safety_stock": ""}
    submit(admin_client, page_of(station), **emptied)
    station.refresh_from_db()
    assert (station.closed_on, station.trailer_access) == ([], False)
    assert Tank.objects.get().safety_stock is None


def test_a_tank_with_many_exceptions_can_be_saved(admin_client):
    tank = TankFactory()
    dates = (date(2027, 1, 1) + timedelta(day) for day in range(180))
    TankDay.objects.bulk_create(TankDay(tank=tank, date=day, demand=1) for day in dates)
    submit(admin_client, page_of(tank), stock=111)
    assert Tank.objects.get().stock == 111


@pytest.mark.parametrize("may", [[], ["view_vehicle"]])
def test_who_cannot_edit_named_vehicles_cannot_put_a_count_beside_them(client, may):
    client.force_login(UserFactory(may=["change_vehicletype", *may]))
    submit(client, page_of(VehicleFactory().vehicle_type), count="3", cost_per_km=2)
    assert VehicleType.objects.values_list("count", "cost_per_km").get() == (None, 2)
