"""Two calls that Wine 8 lacks or only pretends to make. Python under Wine imports this when it starts."""

import _winapi
import os


def refuse_link(*arguments: object, **options: object) -> None:
    """As Windows does for a user without the privilege. Wine reports success, and makes no link."""
    raise OSError(22, "A required privilege is not held by the client", None, 1314)


os.symlink = refuse_link
vars(_winapi).pop("CopyFile2", None)
