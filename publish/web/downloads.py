"""Sending a large file, or a range of it, without holding one of the server's threads."""

import io
from pathlib import Path
from typing import IO, Any, cast

from flask import Response, request, send_file
from werkzeug.wsgi import wrap_file


def download(path: Path, media_type: str | None, *, as_attachment: bool, etag: str | bool) -> Response:
    """Like `send_file`, but a range request does not hold one of the server's threads while the client reads."""
    response = send_file(path, media_type, as_attachment=as_attachment, etag=etag)
    if response.status_code == 206:
        response.close()
        file = _FileUpTo(path, response.content_range.stop or 0)
        file.seek(response.content_range.start or 0)
        response.response = wrap_file(request.environ, cast(IO[Any], file))
    return response


class _FileUpTo(io.FileIO):
    """A file that ends at `stop`, since not every WSGI server stops reading at the Content-Length."""

    def __init__(self, path: Path, stop: int) -> None:
        super().__init__(path)
        self._stop = stop

    def read(self, size: int | None = -1, /) -> bytes:
        left = max(self._stop - self.tell(), 0)
        return super().read(left if size is None or size < 0 else min(size, left))
