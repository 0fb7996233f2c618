"""Cataloguers' accounts. They are kept in the journal, so that publishers share them and backups hold them."""

import re
import secrets
import threading
import unicodedata
from typing import Literal

from werkzeug.security import check_password_hash, generate_password_hash

from ....cypher.store import Store
from ....cypher.topics import Topic
from ....ontology.errors import NotFoundError, OnomastError
from ....ontology.value import Value, now

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1024
_SECRET_TOPIC = "session-secret"
_HASH = "scrypt:32768:8:3"
_NAME = re.compile(r"\w[\w.@-]{0,63}")
# Each hash takes 32 MB and a core, which a burst of logins must not multiply.
_hashing = threading.BoundedSemaphore(2)


class Account(Value, frozen=True):
    """An entry of the journal. A later one on the same name supersedes it; without a hash it removes the account."""

    name: str
    hash: str
    time: str


_ACCOUNTS = Topic("accounts", Account)


def account_name(text: str) -> str:
    """The normalised name, so that case and Unicode form do not make a second account."""
    return unicodedata.normalize("NFKC", text).strip().lower()


def accounts(store: Store) -> dict[str, Account]:
    return _in_force(_ACCOUNTS.entries(store.journal))


def add_account(store: Store, name: str, password: str) -> Account:
    return _write(store, name, _hash(password), "new")


def change_password(store: Store, name: str, password: str) -> Account:
    return _write(store, name, _hash(password), "known")


def remove_account(store: Store, name: str) -> Account:
    return _write(store, name, "", "known")


def demo_login(store: Store) -> tuple[str, str]:
    """Give the account `demo` a new random password, which replaces any earlier one. Returns name and password."""
    password = "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(4)) for _ in range(3))
    return _write(store, "demo", _hash(password), "any").name, password


def authenticate(store: Store, name: str, password: str) -> Account | None:
    account = accounts(store).get(account_name(name))
    with _hashing:
        # An unknown name takes as long as a wrong password.
        matches = check_password_hash(account.hash if account else f"{_HASH}$unknown$", _composed(password))
    return account if matches else None


def session_secret(store: Store) -> str:
    """The secret that signs sessions. It is made with the first account, and is empty until then."""
    return next(iter(store.journal.entries(_SECRET_TOPIC)), "")


def check_name(store: Store, text: str, expected: Literal["new", "known"]) -> None:
    """Raise an error unless the name is `new` or `known`, so that a command can fail before it asks for a password."""
    _check(accounts(store), account_name(text), expected)


def _in_force(entries: list[Account]) -> dict[str, Account]:
    latest = {each.name: each for each in entries}
    return {name: latest[name] for name in sorted(latest) if latest[name].hash}


def _composed(password: str) -> str:
    return unicodedata.normalize("NFKC", password).encode(errors="replace").decode()


def _hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise OnomastError(
            f"The password has {len(password)} characters. Choose one of {SHORTEST_PASSWORD} to {LONGEST_PASSWORD}."
        )
    return generate_password_hash(_composed(password), _HASH)


def _check(standing: dict[str, Account], name: str, expected: str) -> None:
    if expected == "known" and name not in standing:
        raise NotFoundError(f"There is no account {name!r}. `onomast accounts list` shows those there are.")
    if expected == "new" and name in standing:
        raise OnomastError(f"The account {name!r} exists. `onomast accounts password` gives it a new password.")
    if not _NAME.fullmatch(name):
        raise OnomastError(f"{name!r} cannot name an account. Use up to 64 letters, digits and . _ - @, with no space.")


def _write(store: Store, name: str, hashed: str, expected: Literal["new", "known", "any"]) -> Account:
    account = Account(account_name(name), hashed, now())

    def checked(entries: list[Account]) -> list[Account]:
        _check(_in_force(entries), account.name, expected)
        if not session_secret(store):
            store.journal.append(_SECRET_TOPIC, 1, secrets.token_urlsafe(32))
        return [account]

    return _ACCOUNTS.append(store.journal, checked)[0]
