import asyncio

from app.web.concurrency_limit import ConcurrencyLimit


def test_slow_requests_step_aside_but_no_more_than_sixteen_work_at_once():
    async def crowd():
        limit, working, is_over = ConcurrencyLimit(), [], asyncio.Event()

        async def request():
            async with limit.take():
                working.append(1)
                await is_over.wait()

        requests = asyncio.gather(*(request() for _ in range(20)))
        await asyncio.sleep(0)
        counts = [len(working)]
        while len(working) < 16:
            await asyncio.sleep(0.05)
        await asyncio.sleep(0.25)
        counts.append(len(working))
        is_over.set()
        await requests
        return [*counts, len(working)]

    assert asyncio.run(asyncio.wait_for(crowd(), 60)) == [2, 16, 20]
