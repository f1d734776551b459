"""Small stand-ins for the files and the encoder that the teachers need."""

import gzip

import pytest


def put(file, lines):
    file.parent.mkdir(parents=True, exist_ok=True)
    content = "".join(f"{line}\n" for line in lines).encode()
    file.write_bytes(gzip.compress(content) if file.suffix == ".gz" else content)


def tiny_encoder(folder, text):
    """The shape of a random BERT that knows these characters."""
    transformers, torch = pytest.importorskip("transformers"), pytest.importorskip("torch")
    from training.embedded.teacher import Shape

    tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *sorted(set(text))]
    put(folder / "vocab.txt", tokens)
    torch.manual_seed(0)
    torch.set_num_threads(1)
    sizes = {"hidden_size": 64, "num_hidden_layers": 2, "num_attention_heads": 2, "intermediate_size": 16}
    transformers.BertModel(transformers.BertConfig(vocab_size=len(tokens), **sizes)).save_pretrained(folder)
    return Shape(str(folder), layers=2, frozen=1)
