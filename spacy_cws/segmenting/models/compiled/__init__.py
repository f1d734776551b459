"""The compiled predictor: a CRF's weights merged into a few tables, and the kernels that read them."""
