"""`python -m spacy cws`. Every spaCy command imports this module, so it stays light."""

import typer
from spacy.cli._util import app


@app.command(
    "cws", add_help_option=False, context_settings={"allow_extra_args": True, "ignore_unknown_options": True}
)
def cws(context: typer.Context) -> None:
    """Chinese words, tags, entities and counts: the commands of spacy-cws."""
    from spacy_cws.cli import main

    raise typer.Exit(main(context.args))
