"""E-mail. It carries a link and fixed words: no trial's name, and no reason."""

import json
import smtplib
import ssl
from base64 import b64decode, b64encode
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from enum import Enum
from urllib.parse import unquote, urlsplit

from app.store.database import Db, Store
from app.store.queue import Job, enqueue

_PLACE = "mail"
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_PATIENCE_SECONDS = 20


class Letter(Enum):
    NOTICE = "Something awaits you in Interlock", "Sign in to see it:"
    INVITATION = "Your Interlock account", "Choose your password at this link. It works once, within seven days:"
    RESET = "A new password for Interlock", "If you asked for it, choose one at this link. It works once:"
    CHANGED = "Your Interlock sign-in has changed", "If that was not your doing, tell the operator at once."


def is_set_up(db: Db) -> bool:
    return db.store.settings.smtp_url is not None


def post(db: Db, address: str, letter: Letter, path: str = "/") -> None:
    """Queue an e-mail, if mail is set up. It is sent only if the transaction commits."""
    if is_set_up(db):
        sealed = db.vault.seal(json.dumps([address, letter.name, path]).encode(), place=_PLACE)
        enqueue(db, Job.MAIL, sealed=b64encode(sealed).decode())


def send(store: Store, sealed: str) -> None:
    settings = store.settings
    assert settings.smtp_url is not None, "this worker has no INTERLOCK_SMTP_URL"
    address, letter, path = json.loads(store.vault.open(b64decode(sealed), place=_PLACE))
    subject, words = Letter[letter].value
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = settings.mail_from, address, subject
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=settings.mail_from.partition("@")[2])
    message.set_content(f"{words}\n\n{settings.base_url.rstrip('/')}{path}\n")
    _deliver(settings.smtp_url.get_secret_value(), message, address)


def _deliver(server: str, message: EmailMessage, address: str) -> None:
    url, name = urlsplit(server), str(message["From"]).partition("@")[2]
    host, port = url.hostname or "", url.port or 0
    with (
        smtplib.SMTP_SSL(host, port, name, timeout=_PATIENCE_SECONDS, context=ssl.create_default_context())
        if url.scheme == "smtps"
        else smtplib.SMTP(host, port, name, timeout=_PATIENCE_SECONDS)
    ) as session:
        # A link to set a password must not cross a network in clear.
        if url.scheme == "smtp" and host not in _LOOPBACK:
            session.starttls(context=ssl.create_default_context())
        if url.username:
            session.login(unquote(url.username), unquote(url.password or ""))
        session.send_message(message, to_addrs=[address])
