"""Putting work on the queue. A job carries an identifier and nothing else."""

from uuid import UUID

from procrastinate import App, SyncPsycopgConnector

from app.store.database import Db

ANALYSE = "analyse"

# This connector is never opened: a job is written through the caller's own connection.
_deferring = App(connector=SyncPsycopgConnector())


def queue_analysis(db: Db, run_id: UUID) -> None:
    """The job commits with the run or not at all."""
    connection = db.connection().connection.driver_connection
    _deferring.configure_task(ANALYSE, connection=connection).defer(run_id=str(run_id))
