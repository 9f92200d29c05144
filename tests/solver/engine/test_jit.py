import subprocess
import sys

ENTRY = """
from solver.engine.jit import entry_point
from inner import answer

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


def test_cached_code_is_reused_until_a_function_that_it_calls_changes(tmp_path, pytestconfig):
    def run(answer):
        (tmp_path / "inner.py").write_text(INNER.format(answer))
        command = [sys.executable, "-B", tmp_path / "entry.py"]
        environment = {"PYTHONPATH": str(pytestconfig.rootpath)}
        return subprocess.check_output(command, env=environment, text=True).split()

    (tmp_path / "entry.py").write_text(ENTRY)

    assert [run(1), run(1), run(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
