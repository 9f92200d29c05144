import pytest


@pytest.mark.parametrize("path", ["user/{user}/change/", "group/add/"])
def test_the_lists_of_permissions_fit_a_laptop(admin_page, admin_user, path):
    admin_page.set_viewport_size({"width": 1366, "height": 768})
    admin_page.goto("/admin/auth/" + path.format(user=admin_user.pk))
    admin_page.wait_for_selector(".selector-chosen")
    assert admin_page.evaluate("document.documentElement.scrollWidth") == 1366
