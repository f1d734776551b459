import pandas as pd
import pyarrow as pa
import pytest

from spacy_cws.errors import InputTypeError
from spacy_cws.text.arguments import in_portions


@pytest.mark.parametrize("make_table", [pd.DataFrame, pa.table])
def test_a_whole_table_is_refused(make_table):
    with pytest.raises(InputTypeError, match="its column of text"):
        in_portions(make_table({"text": ["你好"]}))


def test_a_series_is_no_table_whatever_its_labels():
    assert in_portions(pd.Series(["你好"], index=["columns"])) == [["你好"]]


@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA])
def test_the_error_for_a_missing_value_says_what_to_use(missing):
    with pytest.raises(InputTypeError, match="Text 1 .*missing value.*cut_arrow"):
        in_portions(["你好", missing])
