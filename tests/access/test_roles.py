import pytest
from django.contrib.auth.models import Group, Permission, User
from django.contrib.contenttypes.models import ContentType
from django.utils import timezone

from access.models import Token
from access.roles import ROLES, update_roles
from network.models import Reading
from tests.access.people import browser_of, member, program_of
from tests.factories import TankFactory, UserFactory, stored_plan
from tests.web import submit

pytestmark = pytest.mark.django_db


def codenames(role):
    return set(Permission.objects.filter(group__name=role).values_list("codename", flat=True))


def page_of(row, page="change"):
    return f"/admin/auth/{row._meta.model_name}/{row.pk}/{page}/"


def test_migrating_mends_the_groups():
    before = {role: codenames(role) for role in ROLES}
    Group.objects.get(name="dispatcher").delete()
    Group.objects.get(name="viewer").permissions.add(Permission.objects.get(codename="add_user"))
    update_roles()
    assert {role: codenames(role) for role in ROLES} == before


def test_a_new_model_can_be_read_by_viewers_and_changed_by_administrators():
    kind = ContentType.objects.create(app_label="planning", model="invoice")
    new = {"view_invoice", "change_invoice"}
    Permission.objects.bulk_create(Permission(content_type=kind, codename=code) for code in new)
    update_roles()
    assert [len(codenames(role) & new) for role in ROLES] == [1, 1, 2, 0, 0]


def test_an_integration_sees_no_plan_on_the_first_page():
    plan = stored_plan()
    page = browser_of(member("integration")).get("/admin/").text
    hidden = str(plan), str(plan.run), "/admin/planning/plan/"
    assert not [text for text in hidden if text in page]


@pytest.mark.parametrize("kind", ["reading", "delivery"])
def test_an_integration_can_pick_a_tank(kind):
    tank = TankFactory()
    page = browser_of(member("integration")).get(f"/admin/network/{kind}/add/").text
    assert f'<option value="{tank.pk}">{tank}</option>' in page


def test_an_integration_corrects_a_reading_on_a_page_with_no_link_to_its_tank():
    reading = Reading.objects.create(tank=TankFactory(), taken_at=timezone.now(), level=1)
    browser, url = browser_of(member("integration")), f"/admin/network/reading/{reading.pk}/change/"
    assert "/admin/network/tank/" not in browser.get(url).text
    submit(browser, url, level=2)
    assert Reading.objects.get().level == 2


@pytest.mark.parametrize("whom", ["administrator", "other"])
def test_an_administrator_makes_no_superuser(whom):
    browser = browser_of(member("administrator"))
    member("viewer", "other")
    user = User.objects.get(username=whom)
    browser.post(page_of(user), {"username": whom, "first_name": "A", "is_superuser": "on"})
    user.refresh_from_db()
    assert (user.first_name, user.is_superuser) == ("A", False)


def test_an_administrator_gives_roles():
    role = Group.objects.get(name="dispatcher")
    passwords = dict.fromkeys(["password1", "password2"], "a long and rare phrase")
    new = {"username": "bo", "groups": [role.pk], "is_staff": "on", **passwords}
    browser_of(member("administrator")).post("/admin/auth/user/add/", new)
    assert User.objects.get(username="bo", is_staff=True).has_perm("planning.approve_plan")


@pytest.mark.parametrize("field", ["groups", "user_permissions"])
@pytest.mark.parametrize("is_self", [True, False])
def test_nobody_grants_what_they_lack(field, is_self):
    clerk = UserFactory(may=["change_user"])
    user = clerk if is_self else UserFactory()
    more = {
        "groups": Group.objects.get(name="dispatcher"),
        "user_permissions": Permission.objects.get(codename="approve_plan"),
    }
    given = {"username": user.username, "is_active": "on", field: [more[field].pk]}
    browser_of(clerk).post(page_of(user), given)
    assert not User.objects.get(pk=user.pk).has_perm("planning.approve_plan")


def test_nobody_widens_a_group_beyond_their_own_rights():
    clerk, group = UserFactory(may=["change_group"]), Group.objects.create(name="clerks")
    clerk.groups.add(group)
    more = Permission.objects.get(codename="approve_plan")
    page = submit(browser_of(clerk), page_of(group), permissions=[more.pk])
    assert "valid choice" in page.text


@pytest.mark.parametrize("page", ["change", "password", "delete"])
def test_an_administrator_cannot_take_over_a_superuser(admin_user, page):
    assert browser_of(member("administrator")).post(page_of(admin_user, page)).status_code == 403


def test_nobody_makes_or_revokes_a_token_of_a_mightier_user():
    browser = browser_of(UserFactory(may=["add_token", "change_token"]))
    program = program_of(dispatcher := member("dispatcher"))
    browser.post("/admin/access/token/add/", {"user": dispatcher.pk, "days": 1})
    chosen = {"action": "revoke", "_selected_action": Token.objects.get().pk}
    browser.post("/admin/access/token/", chosen)
    assert program.get("/api/v1/").status_code == 200


@pytest.mark.parametrize("page", ["change", "delete"])
def test_built_in_groups_are_not_edited(admin_client, page):
    assert admin_client.post(page_of(Group.objects.get(name="viewer"), page)).status_code == 403


def test_a_built_in_group_lists_its_permissions_one_to_a_line(admin_client):
    page = admin_client.get(page_of(Group.objects.get(name="integration"))).text
    assert "<div>Can add reading</div>" in page
    assert "Can add station" not in page
