import pytest
from pytest_django.asserts import assertContains

from planning.models import PlanningSettings
from solver.engine import Options, ThesisOptions
from solver.options import OPTIONS
from tests.factories import UserFactory
from tests.web import submit

pytestmark = pytest.mark.django_db

PAGE = "/admin/planning/planningsettings/1/change/"


def test_every_option_has_a_field(admin_client):
    page = admin_client.get(PAGE).text
    assert [option.name for option in OPTIONS if f'name="{option.name}"' not in page] == []


def test_a_planner_sets_the_horizon_and_the_options(admin_client):
    submit(admin_client, PAGE, days=3, method="thesis", time_limit=2.5, eligible=2, transfers=False)
    thesis = ThesisOptions(eligible=2, transfers=False)
    settings = PlanningSettings.load()
    assert settings.days == 3
    assert settings.solver_options == Options(method="thesis", time_limit=2.5, thesis=thesis)


def test_a_bad_option_is_refused_at_its_field(admin_client):
    form = submit(admin_client, PAGE, max_stops=5).context["adminform"].form
    assert list(form.errors) == ["max_stops"]


def test_a_viewer_can_read_the_settings(client):
    PlanningSettings(options={"method": "exact"}).save()
    client.force_login(UserFactory(may=["view_planningsettings"]))
    assertContains(client.get(PAGE), "exact")
