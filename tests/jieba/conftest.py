import importlib
import logging
import sys

import pytest


@pytest.fixture(params=["jieba", "spacy_cws.jieba"])
def jieba(request, monkeypatch):
    """The real package, and then ours."""
    pytest.importorskip(request.param)
    importlib.import_module(f"{request.param}.analyse")
    module = importlib.import_module(request.param)
    module.setLogLevel(logging.ERROR)
    module.initialize()
    if request.param == "jieba":  # which takes a second to load its words into each new Tokenizer
        load = module.Tokenizer.initialize

        def initialize(self, dictionary=None):
            if not (dictionary or self.dictionary or self.initialized):
                self.FREQ, self.total, self.initialized = dict(module.dt.FREQ), module.dt.total, True
            load(self, dictionary)

        monkeypatch.setattr(module.Tokenizer, "initialize", initialize)
        monkeypatch.setattr(sys.modules["jieba.finalseg"], "Force_Split_Words", set())
    return module
