"""What PyInstaller cannot find by itself: the models, the prepared kernels, and modules imported by name."""

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from spacy_cws import _MODULES

datas = collect_data_files("spacy_cws", excludes=["**/*.tables", "**/*.nb[ic]"])
hiddenimports = [
    *sorted({f"spacy_cws.{module}" for module in _MODULES.values()}),
    "llvmlite.binding",
    "spacy_cws.pipeline.factories",  # spaCy finds it through entry points
    *collect_submodules("spacy_cws.jieba"),
    *collect_submodules("spacy_cws.native"),
    *collect_submodules("spacy_cws.cli"),
    *collect_submodules("spacy_cws.learn.trainers"),
]
# A prepared kernel is checked against its source, which therefore has to come along.
module_collection_mode = "pyz+py"
