"""The names that recipes use for feature groups and trainers."""

import catalogue

features = catalogue.create("spacy_cws", "features", entry_points=False)
trainers = catalogue.create("spacy_cws", "trainers", entry_points=False)
