import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction

from core.transactions import atomic_under, consistent_read
from network.models import Product
from tests.locks import PATIENCE, in_thread, open_elsewhere, postgresql_only, wait_until_blocked


def add(code="diesel"):
    with transaction.atomic():
        Product.objects.create(code=code)


def test_a_consistent_read_neither_sees_nor_delays_later_writes(transactional_db):
    connection.close()
    with consistent_read():
        assert not Product.objects.exists()
        in_thread(add).result(PATIENCE)
        with transaction.atomic(), consistent_read():
            assert not Product.objects.exists()
    assert Product.objects.exists()


def test_a_consistent_read_does_not_wait_for_a_writer(transactional_db):
    with open_elsewhere(work=add):
        assert in_thread(consistent_read()(Product.objects.count)).result(PATIENCE) == 0


def test_a_consistent_read_refuses_writes_until_it_ends(transactional_db):
    with pytest.raises(DatabaseError, match=r"read-?only"), consistent_read():
        add()
    add()
    assert Product.objects.count() == 1


def test_a_consistent_read_joins_an_open_transaction(db):
    add()
    with consistent_read():
        assert Product.objects.count() == 1


def test_a_transaction_under_a_lock_is_all_or_nothing(transactional_db):
    with pytest.raises(IntegrityError), atomic_under("products"):
        Product.objects.create(code=Product.objects.create(code="diesel").code)
    assert not Product.objects.exists()


@postgresql_only
def test_a_named_lock_delays_only_those_who_name_it(transactional_db):
    with open_elsewhere(lambda: atomic_under("products")):
        in_thread(add).result(PATIENCE)
        with open_elsewhere():
            in_thread(atomic_under("others")(lambda: add("petrol"))).result(PATIENCE)
        same = in_thread(atomic_under("products")(lambda: add("kerosene")))
        wait_until_blocked(same)
    same.result(PATIENCE)
    assert Product.objects.count() == 3


@postgresql_only
def test_the_next_transaction_takes_the_write_lock_again(transactional_db):
    def after_the_others():
        with consistent_read():
            pass
        with atomic_under("products"):
            pass
        add()

    with open_elsewhere():
        writer = in_thread(after_the_others)
        wait_until_blocked(writer)
    writer.result(PATIENCE)
