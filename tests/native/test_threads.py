import itertools
import threading
import time

import pytest

from spacy_cws.native.threads import map_on_threads, stream_on_threads


@pytest.mark.parametrize("n_threads", [1, 3])
def test_results_come_in_order_and_none_after_an_error(n_threads):
    results = []
    with pytest.raises(ZeroDivisionError):
        stream_on_threads(lambda k: 60 // (50 - k), range(100), results.append, n_threads)
    assert results == [60 // (50 - k) for k in range(50)]


@pytest.mark.parametrize("n_items", [0, 1, 200])
def test_every_item_is_consumed_once(n_items):
    results = []
    stream_on_threads(lambda k: time.sleep(k % 3 / 5000) or k, range(n_items), results.append, 4)
    assert results == list(range(n_items))


def test_all_before_an_unreadable_item_is_consumed():
    results = []
    with pytest.raises(ZeroDivisionError):
        stream_on_threads(
            lambda k: time.sleep(0.001) or k, (k + 0 // (20 - k) for k in range(40)), results.append, 3
        )
    assert results == list(range(20))


@pytest.mark.parametrize("error", [BrokenPipeError, KeyboardInterrupt])
def test_a_failed_consumer_stops_endless_items(error):
    def consume(k):
        if k == 30:
            raise error

    with pytest.raises(error):
        stream_on_threads(int, itertools.count(), consume, 3)


def test_a_result_does_not_wait_for_the_next_item():
    answered = threading.Event()

    def items():
        yield 1
        assert answered.wait(60)

    stream_on_threads(str, items(), lambda _: answered.set(), 2)
    assert answered.is_set()


def test_a_map_keeps_the_order_and_raises_an_error_of_any_thread():
    assert map_on_threads(lambda k: time.sleep(k % 3 / 5000) or k, list(range(50)), 3) == list(range(50))
    both, caller = threading.Barrier(2), threading.current_thread()
    with pytest.raises(ZeroDivisionError):
        map_on_threads(lambda _: (both.wait(60), 1 / (threading.current_thread() is caller)), [1, 2], 2)


def test_an_interrupt_does_not_wait_for_a_blocked_thread():
    both, unblocked, caller, ended = threading.Barrier(2), threading.Event(), threading.current_thread(), []

    def work(_):
        both.wait(60)
        if threading.current_thread() is caller:
            raise KeyboardInterrupt
        ended.append(unblocked.wait(60))

    with pytest.raises(KeyboardInterrupt):
        map_on_threads(work, [1, 2], 2)
    assert not ended
    unblocked.set()
