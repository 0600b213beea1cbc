"""Files to save. None can run as a page."""

import re
from collections.abc import Callable
from urllib.parse import quote

from fastapi import Response
from starlette.concurrency import run_in_threadpool
from starlette.types import Receive, Scope, Send

from app import bidi


def download(content: bytes, name: str, media_type: str = "application/octet-stream") -> Response:
    name = bidi.without_controls(name)
    plain = re.sub(r"[^A-Za-z0-9._-]+", "-", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    headers = {"Content-Disposition": disposition, "Content-Security-Policy": "sandbox"}
    return Response(content, media_type=media_type, headers=headers)


class Later(Response):
    """A reply that is made once the transaction has ended, so that slow work holds up nobody else."""

    def __init__(self, make: Callable[[], Response]) -> None:
        super().__init__()
        self.make = make

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await (await run_in_threadpool(self.make))(scope, receive, send)
