"""One web page that shows a collection's counts. It has no script, and loads nothing."""

from spacy_cws.analysis.report.page import report_page

__all__ = ["report_page"]
