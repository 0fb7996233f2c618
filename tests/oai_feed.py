"""An OAI-PMH 2.0 repository on loopback that insists on the protocol, and misbehaves on request."""

import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

MARC = "http://www.loc.gov/MARC21/slim"
DAYS, SECONDS = "YYYY-MM-DD", "YYYY-MM-DDThh:mm:ssZ"
_MOMENT = r"(\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?)?"


class OaiFeed:
    def __init__(self, granularity=SECONDS):
        self.granularity = granularity
        self.clock = "2024-03-01T10:00:00Z"
        self.items = {}
        self.requests = []
        self.faults = {}  # by the number of a ListRecords request, from 1
        self.tokens = {}
        self.most_hits = None  # a longer list is refused with HTTP 413, as the DNB does
        self.error_status = 200  # Invenio's is 422
        feed = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                status, headers, body = feed.answer(dict(parse_qsl(urlsplit(self.path).query)))
                self.send_response(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body.encode())

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None
        self.url = f"http://127.0.0.1:{self._server.server_port}/oai"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def put(self, number, name, spec="persons", identifier=""):
        """Without a name, the item is deleted. By default its identifier says nothing of its record's number.

        The set `titles` has title records, and a name that begins with `<` stands for the whole metadata element.
        """
        self.items[number] = (identifier or f"oai:example.org:item-{number[::-1]}", self.clock, name, spec)

    def lists(self):
        return [request for request in self.requests if request["verb"] == "ListRecords"]

    def answer(self, arguments):
        self.requests.append(arguments)
        verb = arguments["verb"]
        fault = self.faults.get(len(self.lists())) if verb == "ListRecords" else None
        if isinstance(fault, int):
            return fault, {"Retry-After": "0"} if fault == 503 else {}, "busy"
        if fault == "slow":
            time.sleep(3)
        if verb == "Identify":
            body = (
                "<Identify><earliestDatestamp>2001-01-01</earliestDatestamp>"
                f"<granularity>{self.granularity}</granularity></Identify>"
            )
        elif verb == "ListMetadataFormats":
            body = "".join(
                f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix>"
                f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
                for prefix, namespace in (("oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/"), ("m21", MARC))
            )
            body = f"<ListMetadataFormats>{body}</ListMetadataFormats>"
        elif (body := self._records(arguments)) is None:
            return 413, {}, "<html><body>Your request matches too many records.</body></html>"
        status = self.error_status if body.startswith("<error") else 200
        body = (
            '<?xml version="1.0" encoding="UTF-8"?><OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.clock}</responseDate><request>{self.url}</request>{body}</OAI-PMH>"
        )
        return status, {"Content-Type": "text/xml"}, body[:-150] if fault == "cut" else body

    def _records(self, arguments):
        if "resumptionToken" in arguments:
            if len(arguments) > 2:
                return '<error code="badArgument">resumptionToken is exclusive</error>'
            if (numbers := self.tokens.get(arguments["resumptionToken"])) is None:
                return '<error code="badResumptionToken">expired</error>'
        else:
            since, until = arguments.get("from", ""), arguments.get("until", "")
            if arguments.get("metadataPrefix") != "m21":
                return '<error code="cannotDisseminateFormat">no such prefix</error>'
            for text in since, until:
                if len(text) > len(self.granularity) or not re.fullmatch(_MOMENT, text):
                    return '<error code="badArgument">from or until</error>'
            if since and until and (len(since) != len(until) or since > until):
                return '<error code="badArgument">from and until</error>'
            numbers = [
                number
                for number, (_, stamp, _, spec) in self.items.items()
                if stamp >= since and stamp[: len(until)] <= until and arguments.get("set", spec) == spec
            ]
            if not numbers:
                return '<error code="noRecordsMatch"/>'
            if self.most_hits and len(numbers) > self.most_hits:
                return None
        token = f"page &/+={len(self.requests)}" if numbers[2:] else ""
        self.tokens[token] = numbers[2:]
        records = "".join(map(self._record, numbers[:2]))
        return f'<ListRecords>{records}<resumptionToken cursor="0">{escape(token)}</resumptionToken></ListRecords>'

    def _record(self, number):
        identifier, stamp, name, spec = self.items[number]
        header = f"<identifier>{identifier}</identifier><datestamp>{stamp[: len(self.granularity)]}</datestamp>"
        if not name:
            return f'<record><header status="deleted">{header}</header></record>'
        if name.startswith("<"):
            return f"<record><header>{header}</header>{name}</record>"
        kind, tag = ("am", "245") if spec == "titles" else ("z ", "100")
        return (
            f'<record><header>{header}</header><metadata><record xmlns="{MARC}">'
            f'<leader>00000n{kind} a2200000n  4500</leader><controlfield tag="001">{number}</controlfield>'
            f'<datafield tag="{tag}" ind1="1" ind2=" "><subfield code="a">{name}</subfield></datafield>'
            "</record></metadata></record>"
        )
