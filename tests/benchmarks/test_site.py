import os
import subprocess
import sys

import pytest

from tests.processes import CHECKOUT


@pytest.mark.slow
def test_a_benchmark_leaves_the_operators_database_and_folder_alone(tmp_path):
    real = {
        "DATABASE_URL": f"postgresql:///fuelirp?host={tmp_path}",  # where no server listens
        "FUELIRP_DATA_DIR": str(tmp_path),
    }
    command = [sys.executable, "-m", "benchmarks.history", "--stations", "2"]
    output = subprocess.check_output(command, cwd=CHECKOUT, env=os.environ | real, text=True)
    assert "Load the scenario again" in output
    assert list(tmp_path.iterdir()) == []
