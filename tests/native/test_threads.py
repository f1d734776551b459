import threading

import pytest

from spacy_cws.native.threads import stream_on_threads


@pytest.mark.parametrize("n_threads", [1, 3])
def test_results_come_in_order_and_none_after_an_error(n_threads):
    results = []
    with pytest.raises(ZeroDivisionError):
        stream_on_threads(lambda k: 60 // (50 - k), range(100), results.append, n_threads)
    assert results == [60 // (50 - k) for k in range(50)]


def test_a_result_does_not_wait_for_the_next_item():
    answered = threading.Event()

    def items():
        yield 1
        assert answered.wait(60)

    stream_on_threads(str, items(), lambda _: answered.set(), 2)
    assert answered.is_set()
