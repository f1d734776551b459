"""What went wrong with the Hub, in words that say what to do about it."""

import json
import re
import traceback
from collections.abc import Iterator

from huggingface_hub import constants, errors, get_token

from spacy_cws.errors import HubError

LOG_IN = "Run `hf auth login`, or set HF_TOKEN"
# By name, because the client's HTTP library differs between its versions.
_NETWORK = {
    "TransportError",
    "ConnectionError",
    "TimeoutError",
    "Timeout",
    "ChunkedEncodingError",
    "FileMetadataError",
}
_XET_TRANSFERS = {"_upload_xet_files", "xet_get"}


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__


def _has(error: BaseException, kind: type[BaseException]) -> bool:
    return any(isinstance(cause, kind) for cause in _causes(error))


def _status(error: BaseException) -> int:
    answers = (cause.response for cause in _causes(error) if isinstance(cause, errors.HfHubHTTPError))
    # Before huggingface-hub 1.0, a miss in the cache is such an error too, with no answer.
    return next((answer.status_code for answer in answers if answer is not None), 0)


def _is_disconnected(error: BaseException) -> bool:
    return any(kind.__name__ in _NETWORK for cause in _causes(error) for kind in type(cause).__mro__)


def _is_from_xet(error: BaseException) -> bool:
    """Xet's errors have no type of their own, so they are known by the function that they came through."""
    frames = (frame for cause in _causes(error) for frame, _ in traceback.walk_tb(cause.__traceback__))
    return any(frame.f_code.co_name in _XET_TRANSFERS for frame in frames)


def is_outage(error: BaseException) -> bool:
    """Whether the Hub gave no answer about the repository, so that the cache is the best there is."""
    return _is_disconnected(error) or _status(error) == 429 or _status(error) >= 500


def summary(error: BaseException) -> str:
    """The gist of another library's message, on one line."""
    text = getattr(error, "server_message", None) or str(error)
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return "".join(filter(str.isprintable, " ".join(lines[:2])))[:400] or type(error).__name__


def explain(
    error: BaseException, repo: str, revision: str | None = None, kind: str = "model", upload: bool = False
) -> HubError:
    status = _status(error)
    hub = "Hub at " + re.sub(r"//[^/]*@", "//", constants.ENDPOINT)  # a mirror's address may hold a password
    subject = f"{kind} {repo}" + (f" at revision {revision!r}" if revision else "")
    consequence = f"{repo} was not published" if upload else f"the {subject} is not in the cache"
    if _has(error, errors.OfflineModeIsEnabled):
        message = f"HF_HUB_OFFLINE is set, and {consequence}. Unset it to reach the Hub"
    elif _is_from_xet(error) and status not in (401, 403):
        message = (
            f"The transfer through Xet, the Hub's storage for large files, failed ({summary(error)}), and "
            f"{consequence}. Set HF_HUB_DISABLE_XET=1 to do without Xet, and try again"
        )
    elif _is_disconnected(error):
        advice = (
            "Check the network and HF_ENDPOINT"
            if upload
            else "Check the network, or set HF_ENDPOINT to a mirror"
        )
        message = f"Cannot reach the {hub}, and {consequence}. {advice}"
    elif _has(error, errors.RevisionNotFoundError):
        message = f"The {kind} {repo} has no revision {revision or 'main'!r}. Check its tags and branches"
    elif _has(error, errors.EntryNotFoundError) and status == 404 and not upload:
        message = f"The {subject} has no such file. Check its path"
    elif _has(error, errors.GatedRepoError):
        message = f"The {kind} {repo} is gated. Accept its terms on the Hub. {LOG_IN}"
    elif _has(error, errors.RepositoryNotFoundError) and not upload:
        advice = "your token must give access to it" if get_token() else "run `hf auth login` or set HF_TOKEN"
        message = f"The {hub} has no {kind} {repo}. Check the name. If it is private, {advice}"
    elif status == 401:
        message = f"The {hub} does not accept the token: it is wrong or has expired. {LOG_IN}"
    elif status == 403 and upload:
        message = (
            f"The token may not write to {repo} ({summary(error)}). "
            "Check the owner's name, and use a token with write access"
        )
    elif status == 412 and upload:
        message = f"{repo} changed during the upload, so nothing was committed. Publish again"
    elif status == 429 or status >= 500:
        message = f"The {hub} is busy or failing (HTTP {status}), and {consequence}. Try again later"
    elif _has(error, json.JSONDecodeError):
        message = f"The {hub} does not answer as a Hub does. Check HF_ENDPOINT and any proxy"
    else:
        message = f"Cannot {'publish' if upload else 'load'} the {subject}: {summary(error)}"
    return HubError(message.rstrip(".") + ".")
