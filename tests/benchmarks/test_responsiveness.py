import re
import subprocess
import sys

import pytest

from tests.processes import CHECKOUT


@pytest.mark.slow
def test_a_small_network_is_measured_and_no_request_fails():
    flags = ["--databases", "sqlite", "--sizes", "12x7", "--time-limit", "1"]
    command = [sys.executable, "-m", "benchmarks.responsiveness", *flags]
    table = subprocess.check_output(command, cwd=CHECKOUT, text=True)
    assert re.search(r"Busy: Approval, s +\| +\d", table)
    assert re.search(r"Failed requests +\| +0 \|", table)
