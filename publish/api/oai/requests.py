"""The arguments of an OAI-PMH request, and the resumption tokens that stand for them."""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta

import msgspec

from ....ontology.value import Value

_SELECTION = ("from", "until", "set", "resumptionToken")
# The arguments that each verb needs, and those that it may have.
VERBS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "Identify": ((), ()),
    "ListMetadataFormats": ((), ("identifier",)),
    "ListSets": ((), ("resumptionToken",)),
    "GetRecord": (("identifier", "metadataPrefix"), ()),
    "ListIdentifiers": (("metadataPrefix",), _SELECTION),
    "ListRecords": (("metadataPrefix",), _SELECTION),
}
_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_TIME = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_IN_PATH = r"(?:[\w\-.~!$&'()*+,;=:@/?]|%[0-9A-Fa-f]{2})*"
_AUTHORITY = r"//(?:[\w\-.~]*|\[[0-9A-Fa-f:.]+\])(?::[0-9]{1,5})?(?=/|$)"
# A response repeats the arguments, so each must be what the protocol's schema allows there.
_SYNTAX = {
    "identifier": rf"[A-Za-z][A-Za-z0-9+.\-]*:(?:{_AUTHORITY}|(?!//)){_IN_PATH}|[\w\-.]+",
    "metadataPrefix": _NAME,
    "set": rf"{_NAME}(?::{_NAME})*",
    "from": _TIME,
    "until": _TIME,
    "resumptionToken": r".+",
}
_LONGEST = 2_000


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Harvest(Value, frozen=True, array_like=True):
    """The state of a harvest, which its resumption token encodes.

    `after` is a position in the log, not in a list. A cluster that changes meanwhile moves to the end, so none is
    skipped.
    """

    store: str
    prefix: str
    set: str = ""
    since: datetime | None = None
    until: datetime | None = None
    after: int = 0
    sent: int = 0

    @property
    def token(self) -> str:
        return urlsafe_b64encode(msgspec.json.encode(self)).decode().rstrip("=")


def checked(given: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """The arguments of a request, validated. Raises OaiError."""
    verbs = given.get("verb", ())
    if len(verbs) != 1 or verbs[0] not in VERBS:
        raise OaiError("badVerb", f"Give verb once, as one of {', '.join(VERBS)}.")
    needed, allowed = VERBS[verbs[0]]
    arguments = {name: values for name, values in given.items() if name != "verb"}
    for name, values in arguments.items():
        if name not in (*needed, *allowed):
            raise OaiError("badArgument", f"{verbs[0]} takes no argument {name[:100]}.")
        if values[1:]:
            raise OaiError("badArgument", f"{name} is given more than once.")
        if len(values[0]) > _LONGEST or not re.fullmatch(_SYNTAX[name], values[0], re.DOTALL):
            remedy = " Write YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ." if name in ("from", "until") else ""
            raise OaiError("badArgument", f"{name} cannot be {values[0][:100]!r}.{remedy}")
    if "resumptionToken" in arguments:
        if len(arguments) > 1:
            raise OaiError("badArgument", "resumptionToken must stand alone with the verb.")
    elif missing := [name for name in needed if name not in arguments]:
        raise OaiError("badArgument", f"{verbs[0]} needs the argument {missing[0]}.")
    return {"verb": verbs[0]} | {name: values[0] for name, values in arguments.items()}


def harvest_of(arguments: Mapping[str, str], store: str) -> Harvest:
    """The harvest that the arguments start or resume.

    `store` identifies the store, to refuse another store's tokens.
    """
    if token := arguments.get("resumptionToken"):
        try:
            harvest = msgspec.json.decode(urlsafe_b64decode(token + "=="), type=Harvest)
        except (ValueError, msgspec.DecodeError, RecursionError):
            harvest = None
        if not harvest or harvest.store != store or not (0 <= harvest.sent < 2**62 and 0 <= harvest.after < 2**62):
            raise OaiError("badResumptionToken", "This token is not from here. Begin the list again.")
        return harvest
    since, until = arguments.get("from", ""), arguments.get("until", "")
    if since and until and len(since) != len(until):
        raise OaiError("badArgument", "from and until must both be days, or both be times.")
    first, last = _time(since, timedelta()), _time(until, timedelta(seconds=86_399))
    if first and last and first > last:
        raise OaiError("badArgument", "from is later than until.")
    return Harvest(store, arguments["metadataPrefix"], arguments.get("set", ""), first, last)


def _time(text: str, into_day: timedelta) -> datetime | None:
    try:
        time = datetime.fromisoformat(text).replace(tzinfo=UTC) if text else None
    except ValueError:
        raise OaiError("badArgument", f"There is no such time as {text}.") from None
    return time + into_day if time and "T" not in text else time
