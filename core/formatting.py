"""Numbers, dates and times as people read them."""

import datetime


def format_money(amount: float, currency: str = "", decimals: int = 2) -> str:
    """Format after any currency: "-$12.50", or "CHF 12.50"."""
    sign = "-" if round(amount, decimals) < 0 else ""
    return f"{sign}{currency_prefix(currency)}{abs(amount):,.{decimals}f}"


def currency_prefix(currency: str) -> str:
    return f"{currency}\N{NO-BREAK SPACE}" if currency[-1:].isalpha() else currency


def format_quantity(amount: float) -> str:
    """Format with no decimals from 1,000 up, and at most two below."""
    if abs(amount) >= 1000:
        return f"{amount:,.0f}"
    if 0 < abs(amount) < 0.01:
        return f"{amount:.1g}"
    return f"{amount:,.2f}".rstrip("0").rstrip(".")


def format_percent(share: float) -> str:
    return f"{share:.2%}"


def format_clock(clock: str) -> str:
    """Format a plan's time of day, so that "26:30" becomes "02:30+1"."""
    days, hour = divmod(int(clock[:2]), 24)
    return f"{hour:02}{clock[2:]}+{days}" if days else clock


def format_day(day: datetime.date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def with_sign(figure: str) -> str:
    """Put a plus sign before a formatted number, unless it is negative."""
    return figure if figure.startswith("-") else f"+{figure}"
