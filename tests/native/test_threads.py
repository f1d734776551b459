import itertools
import threading
import time

import pytest

from spacy_cws.native.threads import stream_in_turns, stream_on_threads

STREAMS = pytest.mark.parametrize("stream", [stream_on_threads, stream_in_turns])


@STREAMS
@pytest.mark.parametrize("n_threads", [1, 3])
def test_results_come_in_order_and_none_after_an_error(stream, n_threads):
    results = []
    with pytest.raises(ZeroDivisionError):
        stream(lambda k: 60 // (50 - k), range(100), results.append, n_threads)
    assert results == [60 // (50 - k) for k in range(50)]


@STREAMS
@pytest.mark.parametrize("n_items", [0, 1, 200])
def test_every_item_is_consumed_once(stream, n_items):
    results = []
    stream(lambda k: time.sleep(k % 3 / 5000) or k, range(n_items), results.append, 4)
    assert results == list(range(n_items))


@STREAMS
def test_all_before_an_unreadable_item_is_consumed(stream):
    results = []
    with pytest.raises(ZeroDivisionError):
        stream(lambda k: time.sleep(0.001) or k, (k + 0 // (20 - k) for k in range(40)), results.append, 3)
    assert results == list(range(20))


@STREAMS
@pytest.mark.parametrize("error", [BrokenPipeError, KeyboardInterrupt])
def test_a_failed_consumer_stops_endless_items(stream, error):
    def consume(k):
        if k == 30:
            raise error

    with pytest.raises(error):
        stream(int, itertools.count(), consume, 3)


def test_a_result_does_not_wait_for_the_next_item():
    answered = threading.Event()

    def items():
        yield 1
        assert answered.wait(60)

    stream_on_threads(str, items(), lambda _: answered.set(), 2)
    assert answered.is_set()
