"""The worker that takes jobs from the queue, inside the web process or in one of its own."""

import asyncio
from uuid import UUID

from procrastinate import App, JobContext, PsycopgConnector, RetryStrategy

from app.faults import log_fault
from app.store.database import Store
from app.trials import analysing
from app.trials.queue import ANALYSE

_MOST_ATTEMPTS = 3
_PAUSE_SECONDS = 5


async def work(store: Store) -> None:
    """Runs until it is cancelled, and outlives the loss of the database."""
    while True:
        try:
            await _work(store, wait=True)
        except Exception as error:
            log_fault(error)
        await asyncio.sleep(_PAUSE_SECONDS)


def work_until_idle(store: Store) -> None:
    asyncio.run(_work(store, wait=False))


async def _work(store: Store, *, wait: bool) -> None:
    # From parts, since libpq and SQLAlchemy do not quote a URL alike.
    arguments = store.engine.dialect.create_connect_args(store.engine.url)[1]
    connection = {name: value for name, value in arguments.items() if name != "context"}
    queue = App(connector=PsycopgConnector(kwargs=connection, min_size=1, max_size=3))

    @queue.task(name=ANALYSE, pass_context=True, retry=RetryStrategy(wait=_PAUSE_SECONDS))
    def analyse(context: JobContext, run_id: str) -> None:
        try:
            if context.job.attempts >= _MOST_ATTEMPTS:
                analysing.give_up(store, UUID(run_id), ["The run was interrupted again and again. Tell the operator."])
            else:
                analysing.carry_out(store, UUID(run_id))
        except Exception as error:
            # The queue logs what a task raises, so it is given only the reference.
            raise RuntimeError(f"fault {log_fault(error)}") from None

    async def requeue_abandoned(timestamp: int) -> None:
        for job in await queue.job_manager.get_stalled_jobs():
            await queue.job_manager.retry_job(job)

    if wait:
        queue.periodic(cron="* * * * *")(queue.task(name="requeue-abandoned")(requeue_abandoned))
    async with queue.open_async():
        await requeue_abandoned(0)
        await queue.run_worker_async(wait=wait, listen_notify=wait, install_signal_handlers=False, delete_jobs="always")
