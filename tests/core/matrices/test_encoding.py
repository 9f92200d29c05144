import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.matrices.encoding import decode, encode

ROUNDED = st.tuples(st.integers(0, 2**33), st.integers(0, 7)).map(lambda n: n[0] / 10 ** n[1])
FIGURES = ROUNDED | st.floats(allow_nan=False) | st.just(math.inf)


@settings(derandomize=True, deadline=None)
@given(st.lists(FIGURES, min_size=1, max_size=4))
def test_figures_come_back_exactly(figures):
    assert decode(*encode(np.array([figures]))).tolist() == [figures]


@pytest.mark.parametrize("largest", [254, 255, 256, 65_534, 65_535, 2**32 - 2, 2**32 - 1])
def test_the_largest_number_of_a_type_is_not_taken_for_no_road(largest):
    figures = [[largest, math.inf]]
    assert decode(*encode(np.array(figures))).tolist() == figures


@pytest.mark.parametrize(("longest", "decimals", "size"), [(650, 2, 2), (650, 3, 4), (6500, 1, 2)])
def test_rounded_figures_take_few_bytes(longest, decimals, size):
    figures = np.random.default_rng(0).uniform(0, longest, (100, 100)).round(decimals)
    figures[3, 4] = math.inf
    assert len(encode(figures)[1]) // figures.size == size
