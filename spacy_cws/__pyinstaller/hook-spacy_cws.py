"""What PyInstaller cannot find by itself: the models, the prepared kernels, and modules imported by name."""

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

datas = collect_data_files("spacy_cws", excludes=["**/*.tables", "**/*.nb[ic]"])
hiddenimports = [
    "llvmlite.binding",
    "spacy_cws.jieba",
    "spacy_cws.loading",
    "spacy_cws.learn.segmenting.combining",
    "spacy_cws.learn.segmenting.training",
    "spacy_cws.columns",
    "spacy_cws.evaluation",
    "spacy_cws.pipeline.language",
    "spacy_cws.pipeline.factories",
    *collect_submodules("spacy_cws.native"),
    *collect_submodules("spacy_cws.cli"),
    *collect_submodules("spacy_cws.learn.trainers"),
]
# A prepared kernel is checked against its source, which therefore has to come along.
module_collection_mode = "pyz+py"
