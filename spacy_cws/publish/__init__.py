"""From a saved model to a Hub repository, with its card and its wheel."""
