import pytest
from django.core.exceptions import ValidationError

from network.form_fields import ClockInput, DayNamesInput, WeekInput


@pytest.mark.parametrize(
    ("typed", "week"),
    [("1500", 1500), ("0", 0), (" 2.5 ", 2.5), ("1, 2;3 4, 5, 6, 7", [1, 2, 3, 4, 5, 6, 7])],
)
def test_a_week_is_one_number_or_a_list(typed, week):
    assert WeekInput().clean(typed) == week


@pytest.mark.parametrize("typed", ["1,500", "1,2,3,4,5,6,7", "lots"])
def test_a_comma_inside_a_number_is_not_guessed_at(typed):
    with pytest.raises(ValidationError, match="with spaces between them"):
        WeekInput().clean(typed)


def test_day_names_take_any_case_and_separator():
    assert DayNamesInput().clean("Sat,SUN; 2027-01-06") == ["sat", "sun", "2027-01-06"]


def test_a_clock_gains_its_leading_zero():
    assert ClockInput().clean("6:30") == "06:30"
