"""Tables and missing values of pandas, Polars, Arrow and datasets, known without importing them."""

import numbers


def is_table(value: object) -> bool:
    # The class is asked, since a pandas Series answers to the labels of its rows as well.
    return hasattr(type(value), "columns") or hasattr(type(value), "column_names")


def is_missing(value: object) -> bool:
    """Whether it is None, a NaN of Python or NumPy, or pandas' NA or NaT."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return not isinstance(value, str) and isinstance(value, numbers.Real) and value != value
