import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from spacy_cws.native.jit import kernel
from spacy_cws.native.table import get_all, home_slot, make_table, new_table
from spacy_cws.segmenting.features.group import key_of

KEYS = st.builds(key_of, st.integers(0, 3), st.integers(0, 60))


@kernel
def look_up_in_place(table, keys):
    get_all(table, keys, len(keys), keys)


@kernel
def slots_of(table, keys):
    return [home_slot(table, key) for key in keys]


@given(st.dictionaries(KEYS, st.integers(-9, 9)), st.lists(KEYS), st.integers(1, 40))
def test_many_keys_at_once_get_their_values(values, wanted, times):
    keys = np.array(wanted * times, np.int64)
    look_up_in_place(make_table(list(values), list(values.values())), keys)
    assert keys.tolist() == [values.get(key, 0) for key in wanted * times]


def test_templates_that_see_the_same_value_do_not_share_a_slot():
    keys = np.array([key_of(template, 12345) for template in range(14)])
    assert len(set(slots_of(new_table(10_000), keys))) == len(keys)
