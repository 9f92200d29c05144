import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow  # each starts Numba afresh, several times

ENTRY = """
from solver.engine.jit import entry_point
from {} import answer

@entry_point
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""
INNER = """
from solver.engine.jit import compiled

@compiled
def answer():
    return {}
"""


def run_entry(folder, pytestconfig):
    """The answer, and whether it came from cached code."""
    command = [sys.executable, "-B", folder / "entry.py"]
    environment = {"PYTHONPATH": str(pytestconfig.rootpath)}
    return subprocess.check_output(command, env=environment, text=True).split()


@pytest.mark.parametrize("module", ["inner", "folder.inner"])
def test_cached_code_is_reused_until_a_function_that_it_calls_changes(
    tmp_path, pytestconfig, module
):
    def run(answer):
        (tmp_path / f"{module.replace('.', '/')}.py").write_text(INNER.format(answer))
        return run_entry(tmp_path, pytestconfig)

    (tmp_path / "folder").mkdir()
    (tmp_path / "entry.py").write_text(ENTRY.format(module))

    assert [run(1), run(1), run(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_an_imported_constant_counts_by_its_value_and_the_rest_of_its_file_does_not(
    tmp_path, pytestconfig
):
    def run(settings):
        (tmp_path / "settings.py").write_text(settings)
        return run_entry(tmp_path, pytestconfig)

    (tmp_path / "inner.py").write_text("from settings import ANSWER" + INNER.format("ANSWER"))
    (tmp_path / "entry.py").write_text(ENTRY.format("inner"))

    assert run("ANSWER = 1") == ["1", "0"]
    assert run("ANSWER = 1\nOTHER = 2") == ["1", "1"]
    assert run("ANSWER = 2") == ["2", "0"]
