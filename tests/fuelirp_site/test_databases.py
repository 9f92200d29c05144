import pytest
from django.core.exceptions import ImproperlyConfigured

from fuelirp_site.databases import postgresql


def test_a_url_gives_the_server_and_may_override_our_options():
    found = postgresql(
        "postgres://fuel:p%40ss@db.test:6432/plans?sslmode=require&connect_timeout=3"
    )
    parts = [found[name] for name in ("USER", "PASSWORD", "HOST", "PORT", "NAME")]
    assert parts == ["fuel", "p@ss", "db.test", 6432, "plans"]
    assert (found["OPTIONS"]["sslmode"], found["OPTIONS"]["connect_timeout"]) == ("require", 3)


@pytest.mark.parametrize(
    "url",
    [
        "mysql://fuel:secret@db.test/plans",
        "postgresql://fuel:secret@db.test/",
        "postgresql://fuel:secret@db.test:port/plans",
        "postgresql://fuel:secret/x@db.test/plans",
        "secret",
    ],
)
def test_a_bad_url_is_refused_without_showing_its_password(url):
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL must be like") as refusal:
        postgresql(url)
    assert "secret" not in str(refusal.value)
