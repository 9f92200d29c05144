"""The settings in deploy/."""

import os
import subprocess
import sys

from tests.processes import CHECKOUT


def test_the_deployment_checks_find_nothing(tmp_path):
    lines = (CHECKOUT / "deploy/fuelirp.env").read_text().splitlines()
    variables = dict(line.split("=", 1) for line in lines if not line.startswith("#"))
    environment = os.environ | variables | {"FUELIRP_DATA_DIR": str(tmp_path)}
    del environment["DJANGO_SETTINGS_MODULE"]
    arguments = [sys.executable, "-m", "fuelirp_site", "check", "--deploy"]
    ended = subprocess.run(arguments, env=environment, capture_output=True, text=True)
    assert ended.stderr + ended.stdout == "System check identified no issues (0 silenced).\n"
