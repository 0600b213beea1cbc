"""How many requests work on the database at once."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

# Fewer than threads or connections, or requests holding one could wait forever for the other.
_AT_ONCE = 16
# Threads share one interpreter, so a crowd of them takes longer than a queue does.
_IN_FRONT = 2
_SECONDS_IN_FRONT = 0.1


class ConcurrencyLimit:
    def __init__(self) -> None:
        self._all, self._front = asyncio.Semaphore(_AT_ONCE), asyncio.Semaphore(_IN_FRONT)

    @asynccontextmanager
    async def take(self) -> AsyncIterator[None]:
        """Wait for a place, and hold it while a request is served.

        A slow request, such as an upload, carries on but gives up its place in front.
        """
        async with self._all:
            await self._front.acquire()
            is_in_front = True

            def step_aside() -> None:
                nonlocal is_in_front
                if is_in_front:
                    is_in_front = False
                    self._front.release()

            timer = asyncio.get_running_loop().call_later(_SECONDS_IN_FRONT, step_aside)
            try:
                yield
            finally:
                timer.cancel()
                step_aside()
