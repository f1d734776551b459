"""The files that a saved model may have beside its manifest. docs/architecture.md says what each holds."""

WEIGHTS, RECIPE = "weights.safetensors", "recipe.cfg"
USER_DICTIONARY, SOFT_DICTIONARY = "user_dict.txt", "soft_dict.txt"
FAMILIAR_ENTRIES, CERTAIN_ENTRIES = "soft_dict_familiar.txt", "soft_dict_certain.txt"
DICTIONARY_TAGS = {USER_DICTIONARY: "user_dict_tags.jsonl", SOFT_DICTIONARY: "soft_dict_tags.jsonl"}
LEXICONS = ("lexicon", "word_lexicon")
SEGMENTER_FILES = (
    WEIGHTS,
    RECIPE,
    USER_DICTIONARY,
    SOFT_DICTIONARY,
    FAMILIAR_ENTRIES,
    CERTAIN_ENTRIES,
    *DICTIONARY_TAGS.values(),
    *(f"{name}.tsv{ending}" for name in LEXICONS for ending in ("", ".gz")),
)

CHAIN_WEIGHTS, WORD_CLASSES, NAMES = "weights.safetensors.gz", "word_classes.safetensors.gz", "names.jsonl"
NEW_NAMES = "new_names.jsonl"
LABELLER_FILES = (CHAIN_WEIGHTS, WORD_CLASSES, NAMES, NEW_NAMES)  # those of a tagger or an entity model
