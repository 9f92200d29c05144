import pytest
from django.core.exceptions import ImproperlyConfigured

from fuelirp_site import variables


@pytest.mark.parametrize(
    ("read", "given", "value"),
    [
        (variables.text, "$ecret", "$ecret"),
        (lambda name: variables.text(name, "UTC"), "", "UTC"),
        (variables.items, "a.test, b.test,", ["a.test", "b.test"]),
        (variables.switch, "True", True),
        (variables.switch, "0", False),
        (variables.switch, "", False),
        (lambda name: variables.limit(name, 5), "70", 70),
    ],
)
def test_a_variable_means_what_was_typed(monkeypatch, read, given, value):
    monkeypatch.setenv("FUELIRP_SOME", given)
    assert read("SOME") == value


@pytest.mark.parametrize(
    ("read", "given"), [(variables.switch, "ture"), (lambda name: variables.limit(name, 5), "0")]
)
def test_a_slip_is_named(monkeypatch, read, given):
    monkeypatch.setenv("FUELIRP_SOME", given)
    with pytest.raises(ImproperlyConfigured, match=f"FUELIRP_SOME must be .*, not '{given}'"):
        read("SOME")
