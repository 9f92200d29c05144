import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.reproduction.significance import Summary, TTest, paired, welch

summaries = st.builds(Summary, st.floats(-1e4, 1e4), st.floats(0.1, 1e3), st.integers(2, 1000))


@pytest.mark.parametrize(
    ("a", "b", "t"),
    [
        ((2877, 304), (2829, 302), 0.792),
        ((2753, 259), (2761, 272), -0.151),
        ((3100, 471), (2932, 306), 2.115),
    ],
)
def test_the_published_means_give_the_published_t(a, b, t):
    assert welch(Summary(*a, 50), Summary(*b, 50)).t == pytest.approx(t, abs=5e-4)


@given(summaries, summaries)
def test_the_degrees_of_freedom_are_those_of_equation_15(a, b):
    u, n1, n2 = b.deviation**2 / a.deviation**2, a.size, b.size
    v = (1 / n1 + u / n2) ** 2 / (1 / (n1**2 * (n1 - 1)) + u**2 / (n2**2 * (n2 - 1)))
    assert welch(a, b).freedom == pytest.approx(v)


@pytest.mark.parametrize(
    ("t", "freedom", "p"),
    [
        (0, 49, 1),
        (1, 1, 0.5),
        (12.7062, 1, 0.05),
        (-2.2281, 10, 0.05),
        (2.75, 30, 0.01),
        (1.9623, 999, 0.05),
        (1e9, 49, 0),
    ],
)
def test_p_agrees_with_the_tables_of_students_t(t, freedom, p):
    assert TTest(t, freedom).p == pytest.approx(p, abs=2e-5)


def test_pairs_show_a_small_steady_saving_that_the_spread_of_the_instances_hides():
    before, saved = [2000, 2500, 3000, 3500], [9, 11, 9, 11]
    after = [cost - saving for cost, saving in zip(before, saved, strict=True)]
    assert welch(Summary.of(before), Summary.of(after)).p > 0.9
    assert paired(saved) == pytest.approx((10 * 3**0.5, 3))


def test_there_is_no_test_without_any_spread():
    assert paired([0, 0, 0]) is None
    assert paired([5]) is None
    assert welch(Summary.of([1]), Summary.of([2])) is None
