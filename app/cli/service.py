"""The commands of a real installation."""

import asyncio
from pathlib import Path

from app.cli.failure import Failure
from app.cli.running import address_of, listen, opened, read_settings, run_server
from app.firewall import accounts, audit
from app.trials.worker import work
from app.web.application import create_app


def serve(*, home: Path | None, host: str, port: int, no_worker: bool) -> None:
    settings = read_settings(home)
    with listen(host, port) as listener, opened(settings) as store:
        with store.transaction() as db:
            if not accounts.has_operator(db):
                print("There is no account yet. Create the first with: interlock add-operator EMAIL")
        print(f"Interlock is at {address_of(listener)}", flush=True)
        run_server(create_app(store, settings, with_worker=not no_worker), listener)


def worker(*, home: Path | None) -> None:
    with opened(read_settings(home)) as store:
        print("Waiting for analyses.", flush=True)
        asyncio.run(work(store))


def add_operator(*, home: Path | None, email: str, name: str) -> None:
    settings = read_settings(home)
    with opened(settings) as store, store.transaction() as db:
        invitation = accounts.invite_operator(db, email=email, name=name)
    print(f"Set the password here, once, within seven days:\n{invitation.link(settings.base_url)}")


def verify_audit_trail(*, home: Path | None, action: str) -> None:
    with opened(read_settings(home)) as store, store.transaction() as db:
        faults = [
            f"The {entry.label} chain of {entry.trial_id or 'the installation'} breaks at entry {entry.position}."
            for entry in audit.breaks(db)
        ]
    if faults:
        raise Failure("\n".join(faults))
    print("Every chain is unbroken.")
