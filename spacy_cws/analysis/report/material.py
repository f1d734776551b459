"""What a report is made from: counts without the litter, and contexts."""

from spacy_cws.analysis.collection import Portion
from spacy_cws.analysis.counting import WordCounts, as_counter
from spacy_cws.analysis.report.contexts import Contexts
from spacy_cws.analysis.report.litter import are_litter_in_place, is_litter
from spacy_cws.analysis.selection import Selected, Selection
from spacy_cws.analysis.tally import Tally


class Material:
    """Give its `add` to `Tally.read`. It has a tally of its own, so that the table's stays complete."""

    def __init__(self, selection: Selection, by_group: bool) -> None:
        self._tally, self._filters = Tally(selection, by_group), selection.filters
        self.contexts = Contexts(self._tally.vocabulary)
        # Listed words and entities are what the user has asked to see.
        self.drops_litter = selection.filters.only is None and not selection.has_labels

    def add(self, portion: Portion, selected: Selected) -> None:
        if self.drops_litter:
            selected = selected.chosen(~are_litter_in_place(selected.words))
        self.contexts.add(portion, selected.words, self._tally.add(portion, selected))

    def counts(self) -> WordCounts:
        filters = self._filters

        def is_shown(plain: str) -> bool:
            is_dropped = self.drops_litter and plain not in filters.names and is_litter(plain)
            return filters.keeps(plain) and not is_dropped

        return as_counter(self._tally.counted(is_shown))
