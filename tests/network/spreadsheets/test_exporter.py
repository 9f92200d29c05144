from datetime import UTC, date, datetime

import pytest
from django.db import transaction
from hypothesis import example, given
from hypothesis import strategies as st

from network.history import save_history
from network.models import DailySales, Delivery, Depot, Product, Reading, Station, VehicleType
from network.spreadsheets.exporter import export_sheet, export_template
from network.spreadsheets.kinds import KINDS
from tests import factories as make
from tests.network.spreadsheets.files import load, preview
from tests.solver.engine.strategies import examples

pytestmark = pytest.mark.django_db

texts = st.text("aZ07é東 =+-@'\",;|#.", min_size=1, max_size=6).map(str.strip).filter(bool)
amounts = st.floats(1e-3, 1e9) | st.integers(1000, 999_999).map(lambda number: number / 1000)
times = st.datetimes(datetime(2020, 1, 1), datetime(2030, 1, 1), timezones=st.just(UTC))  # noqa: DTZ001


def build_network(code, name, amount, when):
    product = make.ProductFactory(code=code, kg_per_unit=amount)
    depot = make.DepotFactory(code=f"{code}d", name=name, x=-amount / 1e4, loads_all_products=False)
    depot.products.set([product, make.ProductFactory(code="none")])
    named = make.VehicleTypeFactory(
        code=code, depot=depot, compartments=[amount, 8], shift_end="30:00"
    )
    named.set_compartments([amount], on_trailer=True)
    make.VehicleFactory(vehicle_type=named, code=name, unavailable=["sun", "2027-01-06"])
    make.VehicleTypeFactory(depot=depot, count=[1, 1, 1, 1, 1, 0, 0], max_payload_kg=amount)
    make.VehicleFactory(vehicle_type=make.VehicleTypeFactory(depot=depot), code=name)
    make.VehicleTypeFactory(depot=depot, unlimited=True)
    window = {"window_start": "06:00", "window_end": "24:00"}
    station = make.StationFactory(code=code, name=name, admits_all_vehicle_types=False, **window)
    station.vehicle_types.set([named])
    make.StationFactory(code="closed", admits_all_vehicle_types=False, trailer_access=False)
    week = [amount, 0, 1, 2, 3, 4, 5]
    tank = make.TankFactory(
        station=station, code=name, product=product, capacity=amount, demand=week
    )
    save_history(
        [
            Reading(tank=tank, taken_at=when, level=-amount),
            Delivery(tank=tank, delivered_at=when, quantity=amount, from_trip=True),
            DailySales(tank=tank, date=date(2027, 3, 4), quantity=amount),
        ]
    )


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@examples(3)
@given(code=texts, name=texts, amount=amounts, when=times)
@example(code="=1+1", name="-007", amount=1.234, when=datetime(2026, 10, 25, 1, 30, tzinfo=UTC))
def test_an_export_changes_nothing_and_rebuilds_an_empty_network(
    settings, file_format, code, name, amount, when
):
    settings.TIME_ZONE = "Europe/Rome"
    with transaction.atomic():
        build_network(code, name, amount, when)
        files = {title: export_sheet(kind(), file_format) for title, kind in KINDS.items()}
        before = {title: export_sheet(kind(), "csv") for title, kind in KINDS.items()}
        assert [load(title, files[title]).change_count for title in KINDS] == [0] * len(KINDS)
        for model in (Station, VehicleType, Depot, Product):
            model.objects.all().delete()
        for title in KINDS:
            load(title, files[title])
        assert {title: export_sheet(kind(), "csv") for title, kind in KINDS.items()} == before
        transaction.set_rollback(True)


@pytest.mark.parametrize("title", KINDS)
def test_each_heading_of_a_template_is_its_own_field(title):
    made = preview(title, export_template(KINDS[title](), "xlsx"))
    assert (made.faults, made.unused) == ([], [])
    assert all(column.endswith(f'"{name}"') for name, column in made.columns.items())


@pytest.mark.parametrize("title", KINDS)
def test_an_export_takes_a_few_queries(title, django_assert_max_num_queries):
    for code in "ABCDEF":
        make.TankFactory()
        make.VehicleFactory(code=code)
    with django_assert_max_num_queries(7):
        export_sheet(KINDS[title](), "csv")
