"""The former place of `TaggedWord`."""

from spacy_cws.corpora.sentence import TaggedWord as TaggedWord
