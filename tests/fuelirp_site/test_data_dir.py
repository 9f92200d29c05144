import stat

import pytest
from django.core.exceptions import ImproperlyConfigured

from fuelirp_site.data_dir import prepare_data_dir, stored_secret_key


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    assert stored_secret_key(tmp_path) == stored_secret_key(tmp_path)
    [file] = tmp_path.iterdir()
    assert stat.S_IMODE(file.stat().st_mode) == 0o600


def test_a_data_directory_that_cannot_be_made_is_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FUELIRP_DATA_DIR", str(tmp_path / "file"))
    with pytest.raises(ImproperlyConfigured, match=r"FUELIRP_DATA_DIR .*file: File exists"):
        prepare_data_dir()
