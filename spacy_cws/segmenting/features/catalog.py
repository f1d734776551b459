"""Every feature group by name. Importing this module registers them."""

from typing import Any

from spacy_cws import registry
from spacy_cws.segmenting.features import characters, linguistic, statistics, words  # noqa: F401
from spacy_cws.segmenting.features.group import FeatureGroup
from spacy_cws.settings import build, look_up


def make_group(name: str, settings: dict[str, Any], where: str) -> FeatureGroup:
    group: FeatureGroup = build(look_up(registry.features, name, "feature group"), settings, where)
    return group
