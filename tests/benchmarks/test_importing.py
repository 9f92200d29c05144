import pytest

from benchmarks import importing
from network.models import Reading


@pytest.mark.django_db
def test_the_baseline_stores_what_the_import_does():
    importing.add_tanks(2)
    importing.import_baseline(data := importing.readings_file(6, tanks=2))
    assert Reading.objects.count() == 6
    assert importing.import_file(data) == 0
