"""`python -m spacy_cws.jieba`, with the flags of `python -m jieba`."""

import argparse
import os
import sys
from collections.abc import Sequence

from spacy_cws import jieba
from spacy_cws.errors import CWSError
from spacy_cws.files.reading import read_line_blocks


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m spacy_cws.jieba", description="Cut text as jieba's command does."
    )
    add = parser.add_argument
    add("filename", nargs="?", default="-", help="the text; by default standard input")
    add("-d", "--delimiter", nargs="?", default=" / ", const=" ", help="between words; a space if left empty")
    add("-p", "--pos", nargs="?", const="_", metavar="DELIMITER", help="add tags, after this or after _")
    add("-D", "--dict", help="a main dictionary, whose words are added to the model's")
    add("-u", "--user-dict", help="a dictionary of further words")
    add("-a", "--cut-all", action="store_true", help="list all known words, unless tags are asked for")
    add("-n", "--no-hmm", action="store_true", help="accepted, and changes nothing")
    add("-q", "--quiet", action="store_true", help="accepted; nothing is logged in any case")
    add("-V", "--version", action="version", version=f"Jieba {jieba.__version__} (spacy-cws)")
    return parser


def _run(options: argparse.Namespace) -> None:
    tokenizer = jieba.Tokenizer(options.dict)
    tokenizer.initialize()
    if options.user_dict:
        tokenizer.load_userdict(options.user_dict)
    tagger = jieba.posseg.POSTokenizer(tokenizer)

    def tokens(line: str) -> list[str]:
        if options.pos:
            return [f"{word}{options.pos}{tag}" for word, tag in tagger.lcut(line)]
        return tokenizer.lcut(line, options.cut_all)

    for lines in read_line_blocks(options.filename):
        print("\n".join(options.delimiter.join(tokens(line)) for line in lines), flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        _run(options)
    except BrokenPipeError:  # a reader such as `head` has had enough, and Python must not flush again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (CWSError, OSError, UnicodeEncodeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
