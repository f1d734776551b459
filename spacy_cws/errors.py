"""The errors and warnings that the package raises on purpose."""


class CWSError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(CWSError, ValueError):
    """A file, corpus, dictionary or argument that cannot be used."""


class InputTypeError(CWSError, TypeError):
    """An argument of the wrong type."""


class RecipeError(CWSError, ValueError):
    """An unknown recipe, or settings that cannot work together."""


class ModelError(CWSError):
    """A model that is missing, damaged, too new, or of the wrong kind for the call."""


class HubError(CWSError):
    """A failed exchange with the Hugging Face Hub."""


class CWSWarning(UserWarning):
    """Something that the user should know, but that does not stop the work."""
