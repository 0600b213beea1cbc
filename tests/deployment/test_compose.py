"""Two web processes and two workers, started as docker-compose.yml starts them, behind TLS. Each is then killed."""

import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import httpx
import pytest
from sqlalchemy import text

from app.firewall import chains
from app.settings import Settings
from app.store.opening import open_store
from tests.deployment.proxy import tls_proxy
from tests.deployment.stack import GIVEN, ROOT, Stack, answers, compose, free_port, until
from tests.support.processes import run
from tests.support.site import PASSWORD, SECRET, Site, ok, synthetic


class SpreadSite(Site):
    def stranger(self):
        """A new connection for each request, so that one person's requests go to both web processes."""
        return httpx.Client(
            base_url=self.url, timeout=180, trust_env=False, verify=False, headers={"Connection": "close"}
        )


@contextmanager
def running_stack(folder):
    stack, ports = Stack(folder), [free_port(), free_port()]
    try:
        assert stack.start("migrate").wait() == 0
        webs = [stack.start("web", port) for port in ports]
        url = stack.environment()["INTERLOCK_DATABASE_URL"]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PGPASSWORD", GIVEN["INTERLOCK_DATABASE_PASSWORD"])
            with (
                open_store(Settings(database_url=url, secret=SECRET)) as store,
                tls_proxy(ports, stack.folder) as front,
            ):
                until(lambda: all(answers(f"http://127.0.0.1:{port}/ready") for port in ports))
                team = ("statistician", "data-manager", "key-holder", "member", "chair")
                trial = SpreadSite(front, store, None).new_trial(people={role: role for role in team})
                trial.lock_plan()
                yield SimpleNamespace(stack=stack, ports=ports, webs=webs, trial=trial, store=store)
                with store.unrestricted() as db:
                    assert list(chains.faults(db)) == []
    finally:
        stack.remove()


@pytest.fixture(scope="module")
def untouched(tmp_path_factory):
    """A stack for the tests that kill nothing."""
    with running_stack(tmp_path_factory.mktemp("stack")) as running:
        yield running


@pytest.fixture
def live(tmp_path):
    """A stack of the test's own, with no worker and no snapshot yet."""
    with running_stack(tmp_path) as running:
        yield running


def scalar(live, query):
    with live.store.unrestricted() as db:
        return db.scalar(text(query))


@contextmanager
def writes_held_up(live, table):
    """Whoever writes to the table waits, in the middle of their transaction. Yields a test for that."""
    with live.store.unrestricted() as db:
        db.execute(text(f"LOCK TABLE {table} IN EXCLUSIVE MODE"))
        yield lambda: scalar(
            live, f"SELECT count(*) FROM pg_locks WHERE relation = '{table}'::regclass AND NOT granted"
        )


def finished(trial, run):
    state = ok(trial.get("statistician", f"/runs/{run['id']}"))
    assert state["failure"] == []
    return state["state"] == "done"


@pytest.mark.parametrize("missing", sorted(GIVEN))
def test_there_is_no_default_secret(missing):
    refused = compose({name: value for name, value in GIVEN.items() if name != missing})
    assert refused.returncode != 0
    assert "set it to" in refused.stderr


def test_the_image_runs_as_no_root_and_its_health_check_works(untouched):
    recipe = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (.*)", recipe, re.MULTILINE) == ["10001"]
    check = json.loads(re.search(r'CMD (\["python".*)', recipe)[1])
    run(sys.executable, check[1], check[2].replace("8000", str(untouched.ports[0])))


def test_behind_the_proxy_cookies_are_secure_and_no_address_falls_back_to_http(untouched):
    client, form = untouched.trial.site.stranger(), {"email": "data-manager@example.org", "password": PASSWORD}
    assert client.post("/login", data=form, headers={"Origin": "https://elsewhere.example"}).status_code == 403
    reply = client.post("/login", data=form, headers={"Origin": "https://interlock.example"})
    assert ("Secure" in reply.headers["set-cookie"], reply.headers["location"]) == (True, "/")
    assert "strict-transport-security" in reply.headers
    assert "location" not in client.get("/account/").headers


def test_a_web_process_killed_mid_upload_leaves_nothing_and_the_other_carries_on(live):
    trial, data = live.trial, synthetic(100)
    files = [("files", (file.name, file.content)) for file in data.blinded]
    person = trial.site.person("data-manager")
    direct = {"Authorization": f"Bearer {person.cookies['interlock_session']}"}
    path = f"/api/v1/trials/{trial.id}/snapshots"
    before = scalar(live, "SELECT count(*) FROM contents")

    def upload(port):
        return httpx.post(
            f"http://127.0.0.1:{port}{path}",
            files=files,
            data={"cutoff": str(data.cutoff)},
            headers=direct,
            timeout=180,
            trust_env=False,
        )

    with ThreadPoolExecutor() as pool, writes_held_up(live, "contents") as is_waiting:
        doomed = pool.submit(upload, live.ports[0])
        until(is_waiting)
        live.stack.kill(live.webs[0])
        assert isinstance(doomed.exception(), httpx.TransportError)
    live.stack.start("web", live.ports[0])
    assert (scalar(live, "SELECT count(*) FROM snapshots"), scalar(live, "SELECT count(*) FROM contents")) == (
        0,
        before,
    )
    ok(upload(live.ports[1]))
    until(lambda: answers(f"http://127.0.0.1:{live.ports[0]}/ready"))
    assert len(ok(trial.get("data-manager", "/snapshots"))) == 1


def test_a_worker_killed_mid_analysis_is_replaced_and_one_release_and_one_signature_win(live):
    trial = live.trial
    snapshot = trial.supply(110)
    run = ok(trial.request_run(snapshot))
    with writes_held_up(live, "contents") as is_waiting:
        doomed = live.stack.start("worker")
        until(is_waiting)
        for _ in range(2):
            live.stack.start("worker")
        until(lambda: scalar(live, "SELECT count(*) FROM procrastinate_workers") >= 6)
        live.stack.kill(doomed)
    until(lambda: finished(trial, run))
    rival = ok(trial.request_run(snapshot))
    until(lambda: finished(trial, rival))
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(trial.release, [run, run, rival, rival]))
        assert sorted(reply.status_code for reply in replies) == [201, 422, 422, 422]
        [review] = ok(trial.get("member", "/reviews"))
        ok(trial.vote(review, "continue"))
        bodies = [
            {"advice": advice, "password": PASSWORD, "code": code}
            for advice, code in zip(("stop", "continue", "pause"), trial.site.recovery_codes["chair"], strict=False)
        ]
        replies = pool.map(
            lambda body: trial.post("chair", f"/reviews/{review['id']}/recommendation", json=body), bodies
        )
        assert sorted(reply.status_code for reply in replies) == [201, 422, 422]
    assert len(ok(trial.get("member"))["recommendations"]) == 1


def test_postgresql_killed_mid_write_loses_nothing_that_was_acknowledged(live):
    trial, acknowledged = live.trial, []
    live.stack.start("worker")
    # A worker that finds no database as it starts gives up. One that has started registers twice.
    until(lambda: scalar(live, "SELECT count(*) FROM procrastinate_workers") >= 2)
    snapshot = trial.supply(160)

    def comment_until_refused(who):
        while (reply := trial.post(who, "/comments", json={"text": "A comment."})).is_success:
            acknowledged.append(reply.json()["id"])
        return reply.status_code

    with ThreadPoolExecutor() as pool:
        writers = [pool.submit(comment_until_refused, who) for who in ("member", "chair", "statistician")]
        until(lambda: len(acknowledged) > 10)
        run = ok(trial.request_run(snapshot))
        live.stack.postgres.crash()
        assert [writer.result() for writer in writers] == [503] * 3
    assert [trial.site.stranger().get(path).status_code for path in ("/health", "/ready")] == [200, 503]
    live.stack.postgres.start()
    until(lambda: finished(trial, run))
    assert set(acknowledged) <= {each["id"] for each in ok(trial.get("member", "/comments"))}
    assert scalar(live, "SELECT count(*) FROM comments") == scalar(
        live, "SELECT count(*) FROM audit_entries WHERE action = 'commented'"
    )
    logged = [json.loads(line) for line in (live.stack.folder / "log").read_text().splitlines()]
    assert {"time", "level", "logger", "message"} <= set(logged[0])
    assert "A comment" not in str(logged)
