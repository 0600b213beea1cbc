"""What applies to every request: protective headers, a limit on size, and no writes from other sites."""

from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.faults import log_fault
from app.settings import Settings
from app.web.access import resumed_session
from app.web.errors import failure

_MEGABYTE = 1_000_000
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self' data:; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self.settings = settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        started = False

        async def send_guarded(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                self._protect(MutableHeaders(scope=message), scope["path"])
            await send(message)

        request = Request(scope)
        try:
            if request.method not in ("GET", "HEAD") and self._is_from_another_site(request.headers):
                await failure(request, 403, ["This request came from another site."])(scope, receive, send_guarded)
            else:
                await self.app(scope, _limited(request, receive, await self._megabytes(request)), send_guarded)
        except Exception as error:
            # Not raised again, since the server would log its message.
            text = f"Something went wrong in Interlock. Give the operator the reference {log_fault(error)}."
            if not started:
                await failure(request, 500, [text])(scope, receive, send_guarded)

    def _protect(self, headers: MutableHeaders, path: str) -> None:
        headers.update(_HEADERS)
        headers["Cache-Control"] = "no-cache" if path.startswith("/static/") else "no-store"
        if self.settings.is_https:
            headers["Strict-Transport-Security"] = "max-age=31536000"

    def _is_from_another_site(self, headers: Headers) -> bool:
        # This also guards the sign-in form, which has no session and so no CSRF token.
        if "sec-fetch-site" in headers:
            return headers["sec-fetch-site"] not in ("same-origin", "none")
        ours = (headers.get("host"), urlsplit(self.settings.base_url).netloc)
        return "origin" in headers and headers["origin"].partition("://")[2] not in ours

    async def _megabytes(self, request: Request) -> int:
        """A body is read before its route asks who sent it, so only a live session may send a large one."""
        path = request.scope["path"]
        wanted = self.settings.upload_megabytes if path.endswith(("/snapshots", "/keys")) else 16 * ("/calc/" in path)
        if not wanted or request.method != "POST":
            return 1
        signed_in = await run_in_threadpool(resumed_session, request)
        return wanted if signed_in else 1


def _limited(request: Request, receive: Receive, megabytes: int) -> Receive:
    declared = request.headers.get("content-length", "")
    received = 0

    def check(size: int) -> None:
        if size > megabytes * _MEGABYTE:
            hint = " If your session has ended, sign in again." * (megabytes == 1)
            raise HTTPException(413, f"This is larger than the limit of {megabytes:,} MB. Nothing was stored.{hint}")

    async def receive_limited() -> Message:
        nonlocal received
        check(int(declared) if declared.isdecimal() else 0)
        message = await receive()
        received += len(message.get("body", b""))
        check(received)
        return message

    return receive_limited
