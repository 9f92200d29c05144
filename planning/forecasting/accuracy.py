"""Sum up how well the forecasts of a replay did. Errors and margins are shares of the sales."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypedDict

from planning.forecasting.replay import ReplayedDay


class TankName(NamedTuple):
    station: str
    tank: str
    product: str


class Scores(TypedDict):
    """A figure is None if there is nothing to measure it on."""

    days: int
    error: float | None  # the mean absolute error of a day's forecast
    bias: float | None  # above zero if forecasts were too high
    naive_error: float | None  # of "the same as a week before"
    naive_bias: float | None
    holiday_error: float | None
    covered: float | None  # the share of days on which the safety stock was enough
    margin: float | None  # the mean safety stock beyond the next day's forecast


def score(days: Sequence[ReplayedDay]) -> Scores:
    sold = sum(day.sold for day in days)
    errors = [day.forecast.sales - day.sold for day in days]
    naive_errors = [day.naive_forecast - day.sold for day in days]
    holidays = [day for day in days if day.holiday]
    missed = (abs(day.forecast.sales - day.sold) for day in holidays)
    covered = [day.is_covered for day in days if day.is_covered is not None]
    return Scores(
        days=len(days),
        error=_share(map(abs, errors), sold),
        bias=_share(errors, sold),
        naive_error=_share(map(abs, naive_errors), sold),
        naive_bias=_share(naive_errors, sold),
        holiday_error=_share(missed, sum(day.sold for day in holidays)),
        covered=_share(covered, len(covered)),
        margin=_share((day.forecast.safety_stock - day.forecast.next_sales for day in days), sold),
    )


def accuracy_report(days: Sequence[ReplayedDay], names: Sequence[TankName]) -> dict[str, Any]:
    """Return the scores of all days, and by year, product and tank, as JSON data."""

    def grouped(key: Callable[[ReplayedDay], Any]) -> list[tuple[Any, Scores]]:
        groups = defaultdict(list)
        for day in days:
            groups[key(day)].append(day)
        return [(name, score(groups[name])) for name in sorted(groups)]

    by_tank = grouped(lambda day: names[day.tank])
    return {
        "first_day": days[0].date.isoformat() if days else None,
        "last_day": days[-1].date.isoformat() if days else None,
        "tanks": len(by_tank),
        **score(days),
        "by_year": [{"year": year, **scores} for year, scores in grouped(lambda d: d.date.year)],
        "by_product": [
            {"product": product, **scores}
            for product, scores in grouped(lambda day: names[day.tank].product)
        ],
        "by_tank": [{**name._asdict(), **scores} for name, scores in by_tank],
    }


def _share(parts: Iterable[float], whole: float) -> float | None:
    return round(sum(parts) / whole, 5) if whole else None
