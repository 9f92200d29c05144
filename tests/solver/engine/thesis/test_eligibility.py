from solver.engine.thesis.eligibility import rank_transfers
from tests.solver.engine.thesis.builders import router


def test_a_station_whose_earlier_day_is_full_is_not_eligible():
    assert rank_transfers(router([(1, 0), (2, 0)]), {0: 1, 1: 1}, {0: 4, 1: 3}, 0) == [1]


def test_saving_a_stop_ranks_first_and_adding_one_last():
    roads = router([(10, 0)] * 4)
    assert rank_transfers(roads, {0: 2, 1: 1, 2: 2, 3: 1}, {2: 1, 3: 1}, 0) == [3, 1, 2, 0]


def test_among_equals_the_station_nearest_to_the_earlier_day_ranks_first():
    roads = router([(-30, 0), (30, 0), (31, 0)])
    assert rank_transfers(roads, {0: 1, 1: 1}, {2: 1}, 0) == [1, 0]


def test_a_full_load_on_the_earlier_day_attracts_nobody():
    roads = router([(-30, 0), (30, 0), (31, 0), (-10, 0)])
    assert rank_transfers(roads, {0: 1, 1: 1}, {2: 4, 3: 1}, 0) == [0, 1]
