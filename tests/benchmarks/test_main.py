import json

import pytest

from benchmarks.__main__ import main
from tests.solver.engine.builders import scenario_data, trucks


@pytest.fixture
def in_this_process(monkeypatch):
    """Starting a process takes longer than these small runs. Scaling still starts its own."""
    for module in ("__main__", "comparison"):
        monkeypatch.setattr(f"benchmarks.{module}.in_own_process", lambda run, *args: run(*args))


def rows(capsys):
    lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


@pytest.mark.usefixtures("in_this_process")
def test_a_folder_is_compared_with_the_baseline_and_its_reference(tmp_path, capsys):
    (tmp_path / "n9.json").write_text(json.dumps(scenario_data()))
    (tmp_path / "n10.json").write_text(json.dumps(scenario_data(**trucks(min_fill=0.5))))
    (tmp_path / "reference.csv").write_text("scenario,best_known\nn9,100\n")
    main([str(tmp_path), "--methods", "search", "baseline", "--time-limit", "0.3"])
    assert [row[:8] for row in rows(capsys)[:5]] == [
        ["n9", "baseline", "feasible", "120.00", "0", "", "", "+20.00%"],
        ["n9", "search", "feasible", "120.00", "0", "", "+0.00%", "+20.00%"],
        ["n10", "baseline", "refused", "", "", "", "", ""],
        ["n10", "search", "feasible", "120.00", "0", "", "", ""],
        ["mean of 1", "baseline", "", "120.00", "0", "", "", "+20.00%"],
    ]


@pytest.mark.usefixtures("in_this_process")
def test_scaling_has_a_row_for_each_size(capsys):
    main(["--scaling", "100", "--stations", "5", "--instances", "1"])
    [(stations, _, ratio)] = rows(capsys)
    assert (stations, ratio) == ("5", "1.00")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("notes.txt", "", "holds no .json file"),
        ("a.json", "{", "a.json: line 1, column 2: broken JSON"),
    ],
)
def test_a_bad_folder_is_refused_before_anything_runs(tmp_path, capsys, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(SystemExit):
        main([str(tmp_path)])
    assert message in capsys.readouterr().err
