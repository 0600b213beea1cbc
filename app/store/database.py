"""Connections and transactions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from uuid import UUID

from sqlalchemy import URL, Engine, create_engine, func, select
from sqlalchemy.orm import Session

from app.store.vault import Vault


class Db(Session):
    """One transaction, and the vault that opens this database's content."""

    def __init__(self, engine: Engine, vault: Vault) -> None:
        super().__init__(engine, expire_on_commit=False)
        self.vault = vault
        self.follow_ups: list[Callable[[Db], None]] = []

    def afterwards(self, follow_up: "Callable[[Db], None]") -> None:
        """Runs in a transaction of its own once this one ends, so that a refusal's record survives the rollback."""
        self.follow_ups.append(follow_up)

    def lock(self, trial_id: UUID | None) -> None:
        """Queues behind other changes to a trial, until this transaction ends. None stands for the installation.

        One lock serves the workflow and both audit chains, so there is no order in which to deadlock.
        """
        number = 0 if trial_id is None else int.from_bytes(trial_id.bytes[:8], signed=True)
        self.execute(select(func.pg_advisory_xact_lock(number)))


class Store:
    def __init__(self, url: URL, vault: Vault) -> None:
        self.url = url.set(drivername="postgresql")
        self.vault = vault
        self.engine = create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            pool_size=10,
            max_overflow=35,
            # Parameters would carry a trial's content into error messages, and so into logs.
            hide_parameters=True,
        )

    @contextmanager
    def transaction(self) -> Iterator[Db]:
        db = Db(self.engine, self.vault)
        try:
            with db, db.begin():
                yield db
        finally:
            for follow_up in db.follow_ups:
                with self.transaction() as later:
                    follow_up(later)
