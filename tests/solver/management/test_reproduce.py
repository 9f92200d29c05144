import csv
from dataclasses import replace
from statistics import fmean

import pytest
from django.core.management import CommandError

from solver.engine import Options, solve
from solver.engine.thesis.instances import generate
from solver.reproduction.experiments import BEST, EXPERIMENTS


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_a_small_study_writes_what_it_should_and_agrees_with_the_solver(
    command, tmp_path, monkeypatch
):
    few = dict.fromkeys([*EXPERIMENTS[12].rows, BEST.by_auto()])
    monkeypatch.setitem(EXPERIMENTS, 17, replace(EXPERIMENTS[17], rows=few, pairs=()))
    folder, tables = tmp_path / "new" / "results", ("--table", 9, "--table", 12, 16, 17)
    command("reproduce", *tables, "--instances", 2, "--seed", 3, "--output", folder)

    assert {path.name for path in folder.iterdir()} == {
        *(f"table-{n}{end}" for n in (9, 12, 16, 17) for end in (".md", ".csv", "-instances.csv")),
        *(f"table-{n}-tests.csv" for n in (9, 12)),
        *("figure-2.png", "figure-3.png"),
    }
    assert (folder / "figure-2.png").read_bytes().startswith(b"\x89PNG")

    plans = [solve(generate(seed=seed), Options(method="thesis")) for seed in (3000, 3001)]
    total = fmean(plan.costs.total for plan in plans)
    best = rows(folder / "table-12.csv")[-1]
    assert (best["Method"], best["Thesis's total"]) == ("H + LSE + LNS, E = 6", "2741")
    assert float(best["Total"]) == pytest.approx(total)
    page = (folder / "table-12.md").read_text()
    assert f" 2,741 | {total:,.0f} |" in page
    assert "for N from 3000 to 3001" in page
    metrics = rows(folder / "table-16.csv")[0]
    assert float(metrics["aD"]) == pytest.approx(fmean(plan.kpis.km for plan in plans))

    lsv_against_lse = rows(folder / "table-9-tests.csv")[0]
    assert float(lsv_against_lse["Thesis's t"]) == pytest.approx(0.79, abs=0.005)

    irp = {row["Method"]: row for row in rows(folder / "table-17.csv")}
    assert irp["auto"]["Proven optimal"] == "2"
    assert float(irp["auto"]["Total"]) == min(float(row["Total"]) for row in irp.values())
    assert float(irp["Original"]["Mean gap %"]) > float(irp[best["Method"]]["Mean gap %"])


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--table", 8, "--table: invalid choice: 8"),
        ("--instances", 0, "--instances: must be a whole number from 1 to 1000, not '0'"),
        ("--seed", "x", "--seed: must be a whole number from 0 to"),
    ],
)
def test_a_bad_flag_is_named(command, tmp_path, flag, value, cause):
    with pytest.raises(CommandError, match=cause):
        command("reproduce", flag, value, "--output", tmp_path)


def test_an_output_that_is_a_file_is_refused_before_any_work(command, tmp_path):
    (taken := tmp_path / "taken").write_text("mine")
    with pytest.raises(CommandError, match="taken: File exists"):
        command("reproduce", "--output", taken)
    assert taken.read_text() == "mine"
