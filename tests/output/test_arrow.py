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


def test_whitespace_beside_a_forced_cut_belongs_to_no_word():
    segmenter = spacy_cws.load(user_dict=["甲  |乙", "丙| \u3000 丁"])
    assert segmenter.cut_arrow(pa.array(["甲  乙好", "丙 \u3000 丁"])).to_pylist() == [
        ["甲", "乙", "好"],
        ["丙", "丁"],
    ]


@pytest.mark.parametrize("dtype", [object, "string", "string[pyarrow]", "category"])
def test_a_pandas_series_with_missing_values(dtype):
    pandas = pytest.importorskip("pandas")
    series = pandas.Series(["我们喜欢", float("nan"), None, ""], index=[9, 8, 7, 6], dtype=dtype)
    assert spacy_cws.load().cut_arrow(series).to_pylist() == [["我们", "喜欢"], None, None, []]


def test_other_series():
    pandas, polars, segmenter = pytest.importorskip("pandas"), pytest.importorskip("polars"), spacy_cws.load()
    assert segmenter.cut_arrow(polars.Series(["我们喜欢", None])).to_pylist() == [["我们", "喜欢"], None]
    assert segmenter.cut_arrow(pandas.Series([float("nan")] * 2)).to_pylist() == [None, None]
    with pytest.raises(spacy_cws.CWSError, match="astype"):
        segmenter.cut_arrow(pandas.Series(["好", 5]))
