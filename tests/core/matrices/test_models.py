from datetime import timedelta
from importlib import import_module
from unittest.mock import Mock

import numpy as np
import pytest
from django.apps import apps
from django.db import transaction
from django.utils import timezone

from core.matrices import models
from core.matrices.models import (
    MatrixBlock,
    StoredMatrix,
    delete_unused_matrices,
    load_matrix,
    store_matrix,
)
from network.models import TravelMatrix
from solver.models import Run
from tests.factories import RunFactory
from tests.solver.engine.builders import roads, scenario_data

pytestmark = pytest.mark.django_db

KM = [[0, 50.25, None], [51, 0, 1 / 3], [30, 40, 0]]
MINUTES = [[0, 60, None], [61.5, 0, 1], [35, 45, 0]]


@pytest.fixture(autouse=True)
def a_block_for_each_row(monkeypatch):
    monkeypatch.setattr(models, "_FIGURES_PER_BLOCK", 3)


def a_day_passes():
    StoredMatrix.objects.update(wanted_at=timezone.now() - timedelta(1))


def test_the_network_and_the_runs_share_a_matrix():
    data = scenario_data(**roads(KM, minutes=MINUTES))
    TravelMatrix.objects.create(km=KM, minutes=MINUTES)
    RunFactory.create_batch(2, scenario=data)
    assert (StoredMatrix.objects.count(), MatrixBlock.objects.count()) == (2, 6)
    assert "50.25" not in str(list(Run.objects.values_list("scenario")))
    matrix = TravelMatrix.objects.get()
    assert (matrix.places, matrix.km, matrix.minutes) == (3, KM, MINUTES)
    assert Run.objects.first().scenario == data
    assert Run.objects.without_documents().first().scenario == data


@pytest.mark.parametrize("places", [[], [1], [0, 2], [1, 2], [0, 1, 2]])
def test_some_places_are_read_alone(places):
    figures = np.arange(9.0).reshape(3, 3)
    assert np.array_equal(load_matrix(store_matrix(figures), places), figures[places][:, places])


@pytest.mark.parametrize("options", [{}, {"update_fields": ["km", "minutes"]}])
def test_a_matrix_can_be_assigned_or_changed_in_place(options):
    TravelMatrix(km=KM, minutes=MINUTES).save()
    matrix = TravelMatrix.objects.get()
    matrix.km[0][2] = 7
    matrix.minutes = None
    matrix.save(**options)
    a_day_passes()
    delete_unused_matrices()
    matrix = TravelMatrix.objects.get()
    assert (matrix.km[0], matrix.has_driving_times) == ([0, 50.25, 7], False)
    assert StoredMatrix.objects.count() == 1


def test_a_run_lets_go_of_its_matrix_with_a_scenario_that_has_none():
    run = RunFactory(scenario=scenario_data(**roads(KM)))
    run.scenario = scenario_data()
    run.save(update_fields=["scenario"])
    a_day_passes()
    delete_unused_matrices()
    assert (Run.objects.get().scenario, StoredMatrix.objects.count()) == (scenario_data(), 0)


def test_a_bulk_write_is_read_back():
    TravelMatrix(km=KM, minutes=MINUTES).save()
    TravelMatrix.objects.update(km=[[0, None], [2, 0]], minutes=None)
    matrix = TravelMatrix.objects.get()
    assert (matrix.places, matrix.km, matrix.minutes) == (2, [[0, None], [2, 0]], None)
    assert matrix.arrays([0, 1])["km"].tolist() == [[0, np.inf], [2, 0]]


@pytest.mark.parametrize("km", [[], [[0, 1]], [[0, 1], [1]], {"a": 1}, [["far"]]])
def test_what_is_no_square_of_figures_is_kept_as_it_is(km):
    TravelMatrix(km=km).save()
    assert TravelMatrix.objects.get().km == km


def test_a_row_can_be_saved_again_after_a_rollback():
    matrix = TravelMatrix(km=KM)
    with transaction.atomic():
        matrix.save()
        transaction.set_rollback(True)
    matrix.save()
    assert TravelMatrix.objects.get().km == KM


def test_a_matrix_is_deleted_with_its_last_user():
    TravelMatrix(km=KM).save()
    runs = RunFactory.create_batch(2, scenario=scenario_data(**roads(KM, minutes=MINUTES)))
    a_day_passes()
    left = []
    for user in (*runs, TravelMatrix.objects.get()):
        user.delete()
        delete_unused_matrices()
        left.append(MatrixBlock.objects.count())
    assert (left, StoredMatrix.objects.count()) == ([6, 3, 0], 0)


def test_an_old_matrix_lasts_until_the_run_that_wants_it_again_is_stored():
    digest = store_matrix(KM)
    a_day_passes()
    assert store_matrix(KM) == digest
    delete_unused_matrices()
    assert load_matrix(digest)[0, 1] == 50.25


def test_a_half_written_matrix_is_never_used_and_is_deleted(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(models, "encode", Mock(side_effect=[(0, b"first"), MemoryError]))
        with pytest.raises(MemoryError):
            store_matrix(KM)
    TravelMatrix(km=KM).save()
    a_day_passes()
    delete_unused_matrices()
    assert (TravelMatrix.objects.get().km, MatrixBlock.objects.count()) == (KM, 3)


def test_of_two_processes_that_store_a_matrix_at_once_the_first_wins(monkeypatch):
    encode = models.encode

    def overtaken(figures):
        monkeypatch.setattr(models, "encode", encode)
        TravelMatrix(km=KM).save()
        return encode(figures)

    monkeypatch.setattr(models, "encode", overtaken)
    assert store_matrix(KM) == TravelMatrix.objects.get().stored_km_id
    a_day_passes()
    delete_unused_matrices()
    assert (TravelMatrix.objects.get().km, StoredMatrix.objects.count()) == (KM, 1)


def test_the_migration_of_the_networks_matrix_goes_both_ways():
    migration = import_module("network.migrations.0013_move_travel_matrix")
    TravelMatrix(km=KM).save()
    migration.move_matrix_back(apps, None)
    assert TravelMatrix.objects.values_list("km", "minutes", "stored_km").get() == (KM, None, None)
    migration.move_matrix(apps, None)
    assert TravelMatrix.objects.get(stored_km__size=3, stored_minutes=None).km == KM
