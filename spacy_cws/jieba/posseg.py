"""There are no part-of-speech tags here. This module is there to say so to whoever imports it."""

from spacy_cws.jieba.missing import TAGGING, MissingModule

raise MissingModule(f"spacy_cws.jieba has no posseg. {TAGGING}")
