"""The shell of every HTML page that the package writes. A page needs no other file and runs no script."""

from html import escape

_HEAD = """<!DOCTYPE html>
<meta charset="utf-8">
<meta name="generator" content="spacy-cws">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
"""
PAGE_END = "</body>\n"


def page_start(title: str, style: str, language: str) -> str:
    """For a page whose body is streamed. `title` is plain text."""
    return f'{_HEAD}<title>{escape(title)}</title>\n<style>{style}</style>\n<body lang="{language}">'


def html_page(title: str, style: str, body: str, language: str) -> str:
    """`title` is plain text. `body` is HTML, in which the caller has escaped the user's text."""
    return page_start(title, style, language) + body + PAGE_END
