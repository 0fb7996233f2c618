"""All that a kept store holds, as its user finds it."""

import json
from urllib.parse import urlsplit

from lxml import html
from releases.user import feed, submit

CHANGED_PASSWORD = "her second password"


def found(user):
    """All that the store shows: as it is, after a `link`, and when the work on it goes on. This changes the store."""
    seen = {}
    status = user.json("status")
    with user.site() as app:
        client = app.test_client()
        seen["before"] = _stored(user, client, status) | _derived(user)
        seen["accounts"] = {"list": user.json("accounts", "list"), "logins": _logins(app)}
        seen["settings"] = (user.store / "onomast.toml").read_text(encoding="utf-8")
        seen["search"] = client.get("/viaf/AutoSuggest?query=mark+twain").json["result"][0]["viafid"]
        seen["records lost before"] = _records_lost(user, client)
        user.run("link")
        seen["after"] = _stored(user, client, user.json("status"))
        seen["records lost after"] = _records_lost(user, client)
        # Later rules may add to the log, so only its beginning is compared.
        seen["after"]["log"] = seen["after"]["log"][: status["events"]]
    return seen | {"later": _later(user)}


def _stored(user, client, status):
    """Scores and the wording of evidence are left out, since a later release may improve them."""
    ids = range(1, status["clusters"] + status["retired_ids"] + 1)
    return {
        "status": _only(status, "persons", "titles", "sources", "clusters", "retired_ids", "decisions")
        | _only(status, "waiting_decisions", "loaded", "options"),
        "members": _keyed(user.table("export", "members"), "source", "record"),
        "ids": {str(number): _answer(client, f"/viaf/{number}/justlinks.json") for number in ids},
        "numbers": {
            number: _answer(client, f"/viaf/sourceID/{number}")
            for number in ("TOWN%7Cold", "TOWN%7Cformer", "TOWN%7Cgone", "SHEET%7C2", "FEED%7Cf56", "LC%7Cn79021164")
        },
        "log": [
            _only(each, "sequence", "type", "published", "moves", "target") | {"object": each["object"]["id"]}
            for each in client.get("/changes/1").json["orderedItems"]
        ],
        "history": {key: user.json("history", key) for key in ("TOWN:early", "LINDE:late", "TOWN:gone", "LINDE:a205")},
        "decisions": user.json("decide", "list", "--all"),
        "title decisions": user.json("titles", "decide", "list", "--all"),
        "title links": _title_links(user, "authority", "status", "former"),
    }


def _derived(user):
    """What a run has worked out stays as it was until the next run."""
    clusters = map(json.loads, user.run("export", "jsonl").splitlines())
    return {
        "clusters": {
            cluster["id"]: _only(cluster, "created", "changed")
            | {"links": [_only(link, "left", "right", "verdict", "score", "date") for link in cluster["links"]]}
            for cluster in clusters
        },
        "title scores": _title_links(user, "method", "score", "date"),
        "orcids": user.table("export", "orcids"),
        "drafts": user.table("export", "drafts"),
    }


def _later(user):
    """What shows only in the work that rests on it: bookmarks, versions, and ORCID's and Crossref's records."""
    seen = {"old versions": _only(user.json("load", "--source", "TOWN", "first/TOWN"), "stored", "deleted")}
    for service in "orcid", "crossref":
        seen[f"{service} again"] = user.json("titles", service, f"{service}.json")["stored"]
    with feed() as served:
        served.clock = "2024-05-01T10:00:00Z"
        # Its identifier does not end in its number, so only the store can tell which record is meant.
        served.put("f12", "")
        served.put("f78", "Foxley, Una")
        user.run("update")
        seen["feed"] = served.lists()
    return seen | {
        "members": _keyed(user.table("export", "members"), "source", "record"),
        "title links": {key: row for key, row in _title_links(user, "authority", "former").items() if row["authority"]},
        "orcids": [_only(row, "source", "record", "orcid") for row in user.table("export", "orcids")],
        "drafts": [row["orcid"] for row in user.table("export", "drafts")],
    }


def _records_lost(user, client):
    """The values of the records of each container that their pages do not show."""
    lost = []
    for query, values in json.loads((user.folder / "values.json").read_bytes()).items():
        text = html.fromstring(client.get(f"/record?{query}").text).text_content()
        lost += [f"{query}: {value}" for value in values if value not in text]
    return lost


def _logins(app):
    # A password takes a fifth of a second to check, so only the changed one is tried.
    return submit(app.test_client(), "/login", "/login", name="ida", password=CHANGED_PASSWORD).status_code


def _title_links(user, *columns):
    links = _keyed(user.table("export", "title-links"), "source", "record", "name")
    return {key: _only(row, *columns) for key, row in links.items()}


def _answer(client, address):
    answer = client.get(address)
    where = urlsplit(answer.location).path if answer.location else None
    return [answer.status_code, answer.json if answer.status_code == 200 else where]


def _keyed(rows, *columns):
    """Headings are left out, since the first release did not give them as written."""
    keyed = {" ".join(row[column] for column in columns): row for row in rows}
    return {key: {name: row[name] for name in row if name not in (*columns, "heading")} for key, row in keyed.items()}


def _only(values, *keys):
    return {key: values[key] for key in keys if key in values}


def differences(recorded, today, place=""):
    """Where today's answer lacks or alters something that was recorded. A new key or column is no difference."""
    if isinstance(recorded, dict) and isinstance(today, dict):
        for key, value in recorded.items():
            if key in today:
                yield from differences(value, today[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
        if place.endswith("/members"):
            yield from (f"{place}/{key} has appeared" for key in today.keys() - recorded.keys())
    elif isinstance(recorded, list) and isinstance(today, list) and len(recorded) == len(today):
        for number, pair in enumerate(zip(recorded, today, strict=True)):
            yield from differences(*pair, f"{place}/{number}")
    elif recorded != today:
        yield f"{place} was {recorded!r:.300} and is {today!r:.300}"
