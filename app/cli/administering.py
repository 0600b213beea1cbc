"""The operator's commands that change the database and end."""

from pathlib import Path

from app.cli.running import opened, read_settings, trial_with_code
from app.firewall import approvals, links


def migrate(*, home: Path | None) -> None:
    with opened(read_settings(home)):
        print("The database is up to date.")


def add_operator(*, home: Path | None, email: str, name: str) -> None:
    settings = read_settings(home)
    with opened(settings) as store, store.transaction() as db:
        invitation = links.invite_operator(db, email=email, name=name)
    print(f"Set the password here, once:\n{invitation.link(settings.base_url)}")


def restore_approver(*, home: Path | None, code: str, email: str) -> None:
    with opened(read_settings(home), demo=None) as store, store.transaction() as db:
        approvals.restore_approver(db, trial_with_code(db, code), email)
    print("The role is in force again, and the open audit chain says so.")
