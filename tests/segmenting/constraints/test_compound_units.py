from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spacy_cws
from spacy_cws.segmenting.constraints.rules import Rules
from spacy_cws.segmenting.saving.embedded import EMBEDDED_NAMES
from spacy_cws.text.batch import CUT, MARGIN, Batch

WHOLE = """80km/h 126mg/dL 5mg/kg/d 9.8m/s² 9.8m/s^2 24kg/m2 μg/m³ 35µg/m3 km/h mmol/L U/L 80KM/H 500MB/s m³/h
８０ｋｍ／ｈ 7.5L/100km 100mg/5mL 8g/100g 90mL/min/1.73m² 0.6W/(m·K) 2mg/（kg·d） 5kW·h N·m
3mg·kg-1·d-1 ℃/min mg/㎡ 10⁹/L 10^9/L 60/min 3000r/min 300req/s 20ms/op 1,200kcal/day"""
PARTED = """A/B N/A C/S I/O and/or TCP/IP 4G/5G 8GB/256G 250g/500g 500ml/1L 5V/2A 220V/50Hz 3D/VR S/M/L v2/api
usr/m/s g/l.txt km/hx 5W/(m 1/A J·K·罗琳"""


def gaps_of(text, **rules):
    return Rules(**rules).gaps(Batch.of([text]).codes)[MARGIN : 1 - MARGIN].tolist()


@pytest.mark.parametrize("unit", WHOLE.split())
def test_a_compound_unit_is_one_word(unit):
    for frame in ("{}", "结果是{}左右", "达到{}的速度", "（{}）", "约 {}."):
        assert unit in spacy_cws.load().cut(frame.format(unit))


@pytest.mark.parametrize("text", PARTED.split())
def test_alternatives_and_paths_are_cut_as_without_the_rule(text):
    assert gaps_of(f"见{text}了") == gaps_of(f"见{text}了", compound_units=False)


@pytest.mark.parametrize("name", EMBEDDED_NAMES)
@pytest.mark.parametrize(
    "words", ["120| |km/h", "60km/h|-|80km/h", "60|-|80km/h", "5mg/kg|/|次", "https://example.org/km/h"]
)
def test_where_it_ends(name, words):
    assert spacy_cws.load(name).cut(words.replace("|", "")) == words.replace("| ", "").split("|")


@pytest.mark.parametrize("kind", ["user_dict", "soft_dict"])
def test_dictionary_entries_with_a_slash(kind):
    segmenter = spacy_cws.load(**{kind: ["km/h", "mg/dL", "次/分"]})
    assert {"80km/h", "mg/dL", "次/分"} <= set(segmenter.cut("车速80km/h，血糖126 mg/dL，心率70次/分"))


def test_search_finds_the_parts():
    found = {word for word, _, _ in spacy_cws.load().cut_for_search("限速80km/h", overlapping=True)}
    assert found >= {"80km/h", "80km", "80", "km", "h"}


@pytest.mark.parametrize("version", ["1", "2"])
def test_a_model_that_was_saved_before_has_the_rule_off(version):
    segmenter = spacy_cws.load(Path(__file__).parents[2] / "storage" / "formats" / version / "compiled")
    assert "/" in segmenter.cut("80km/h")
    assert segmenter.with_rules(units=True, compound_units=True).cut("80km/h") == ["80km/h"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"//·()15²^-. m℃好\u0301", "km", "h"]), max_size=10).map("".join))
def test_whitespace_and_the_edges_of_a_text_stay_cuts(text):
    gaps = gaps_of(text)
    assert gaps[0] == gaps[-1] == CUT
    assert all(gaps[i] == gaps[i + 1] == CUT for i, character in enumerate(text) if character == " ")


@pytest.mark.parametrize("unit", ["m/", "1/", "m·", "m/(", "(m·", "1m/(m·"])
def test_long_repeats(unit):
    """Quadratic time would not finish."""
    text = "m/(" + unit * 100_000
    assert "".join(spacy_cws.load().cut(text)) == text
