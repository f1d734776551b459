import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.errors import InputError

ROWS = ["我们喜欢音乐", None, "", " é 𠮷\u3000Visual Studio ", None, "今天下雨了"]


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.string_view()])
@pytest.mark.parametrize(
    "shape",
    [
        lambda array: array,
        lambda array: array[1:4],
        lambda array: array[:0],
        lambda array: pa.chunked_array([array[3:], array[:0], array[:2]]),
        lambda array: pa.chunked_array([], array.type),
        lambda array: pa.concat_arrays([array] * 5000)[3:],
        lambda array: array.dictionary_encode(),
    ],
)
def test_every_kind_of_string_column(kind, shape):
    segmenter, column = spacy_cws.load().with_user_dict(["Visual Studio"]), shape(pa.array(ROWS, kind))
    result = segmenter.cut_arrow(column, n_threads=2)
    result.validate(full=True)
    assert result.type == pa.list_(pa.string())
    assert isinstance(result, pa.ChunkedArray) == isinstance(column, pa.ChunkedArray)
    assert result.to_pylist() == [None if row is None else segmenter.cut(row) for row in column.to_pylist()]


def raw_strings(data, offsets, validity=None):
    buffers = [
        validity and pa.py_buffer(validity),
        pa.py_buffer(np.array(offsets, np.int32)),
        pa.py_buffer(data),
    ]
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)


def test_the_bytes_under_a_null_are_ignored():
    assert spacy_cws.load().cut_arrow(raw_strings(b"\xff\xffab", [0, 2, 4], b"\x02")).to_pylist() == [
        None,
        ["ab"],
    ]


@given(st.lists(st.sampled_from(b"a\x80\xa0\xbf\xc0\xc3\xe0\xe5\xed\xf0\xf4\xff"), max_size=5).map(bytes))
def test_bytes_that_are_not_utf8_are_refused(data):
    column = raw_strings(b"ok" + data, [0, 2, 2 + len(data)])
    try:
        text = data.decode()
    except UnicodeDecodeError:
        with pytest.raises(InputError, match="Row 1 is not valid UTF-8"):
            spacy_cws.load().cut_arrow(column)
    else:
        assert spacy_cws.load().cut_arrow(column)[1].as_py() == spacy_cws.load().cut(text)
