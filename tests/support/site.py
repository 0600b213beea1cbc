"""A real installation on loopback, and people who use it over HTTP."""

import re
import threading
from contextlib import contextmanager
from functools import cache
from uuid import uuid4

import httpx
import uvicorn
from sqlalchemy import create_engine, text

from app.cli.running import listen
from app.firewall import accounts
from app.settings import Settings
from app.store.opening import open_store
from app.store.people import Role
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from app.trials.worker import work_until_idle
from app.web.application import create_app

PASSWORD = "a password for tests"
SECRET = "a secret for tests, long enough to be accepted"
ROLES = [role.value for role in Role]
EXAMPLE = load_example("binary-superiority")


@cache
def synthetic(subjects):
    return simulate(EXAMPLE, subjects=subjects, seed=1)


def new_database(postgres):
    name = f"test_{uuid4().hex}"
    engine = create_engine(postgres.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.execute(text(f"CREATE DATABASE {name}"))
    engine.dispose()
    return postgres.set(database=name).render_as_string()


@contextmanager
def running_site(postgres, **settings):
    settings = Settings(database_url=new_database(postgres), secret=SECRET, **settings)
    with open_store(settings) as store, listen("127.0.0.1", 0) as listener:
        app = create_app(store, settings, with_worker=False)
        server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, timeout_keep_alive=600))
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield Site(f"http://127.0.0.1:{listener.getsockname()[1]}", store, app)
        finally:
            server.should_exit = True
            thread.join()


def ok(reply):
    assert reply.is_success, f"{reply.request.method} {reply.url.path}: {reply.status_code} {reply.text[:1000]}"
    return reply.json() if "json" in reply.headers.get("content-type", "") and reply.content else reply.text


def refusal(reply):
    assert reply.status_code == 422, reply.text[:1000]
    return reply.json()["error"]


class Site:
    def __init__(self, url, store, app):
        self.url, self.store, self.app = url, store, app
        self._people = {}

    def stranger(self):
        return httpx.Client(base_url=self.url, timeout=120, trust_env=False, verify=False)

    def signed_in(self, email, password=PASSWORD):
        """A browser's session: the cookie, and the CSRF token from a page."""
        client = self.stranger()
        assert client.post("/login", data={"email": email, "password": password}).status_code == 303
        client.headers["X-CSRF-Token"] = re.search(r'name="csrf_token" value="(.+?)"', client.get("/account").text)[1]
        return client

    def person(self, name):
        """The account of that name, made on first use."""
        if name not in self._people:
            email = f"{name}@example.org"
            if name == "operator":
                with self.store.transaction() as db:
                    token = accounts.invite_operator(db, email=email, name=name).token
            else:
                token = ok(self.person("operator").post("/api/v1/accounts", json={"email": email, "name": name}))[
                    "token"
                ]
            ok(self.stranger().post(f"/api/v1/invitations/{token}", json={"password": PASSWORD}))
            self._people[name] = self.signed_in(email)
        return self._people[name]

    def new_trial(self, code=None, title="A synthetic trial", people=None):
        """`people` maps names to roles. By default each role is held by the account of its name."""
        body = {"code": code or uuid4().hex[:12], "title": title}
        trial = Trial(self, ok(self.person("operator").post("/api/v1/trials", json=body))["id"])
        for name, role in (people or {role: role for role in ROLES}).items():
            ok(trial.grant(name, role))
        return trial


class Trial:
    def __init__(self, site, trial_id):
        self.site, self.id = site, trial_id

    def get(self, who, path=""):
        return self.site.person(who).get(f"/api/v1/trials/{self.id}{path}")

    def post(self, who, path, **options):
        return self.site.person(who).post(f"/api/v1/trials/{self.id}{path}", **options)

    def page(self, who, path=""):
        return self.site.person(who).get(f"/trials/{self.id}{path}")

    def grant(self, name, role, by="operator"):
        self.site.person(name)
        return self.post(by, "/members", json={"email": f"{name}@example.org", "role": role})

    def load_plan(self, plan=EXAMPLE.plan_text, reason=""):
        return self.post("statistician", "/plans", files={"file": ("plan.yaml", plan)}, data={"reason": reason})

    def lock_plan(self, plan=EXAMPLE.plan_text, reason=""):
        return ok(self.post("statistician", f"/plans/{ok(self.load_plan(plan, reason))['id']}/lock"))

    def upload(self, files, cutoff, who="data-manager"):
        parts = [("files", (file.name, file.content)) for file in files]
        return self.post(who, "/snapshots", files=parts, data={"cutoff": str(cutoff)})

    def upload_key(self, key):
        return self.post("key-holder", "/keys", files={"file": (key.name, key.content)})

    def supply(self, subjects, example=None, events=None):
        """An example's blinded snapshot and key at that size."""
        data = (
            simulate(example, subjects=subjects, seed=example.scenario.seed, events=events)
            if example
            else synthetic(subjects)
        )
        ok(self.upload_key(data.key))
        return ok(self.upload(data.blinded, data.cutoff))

    def request_run(self, snapshot, **choices):
        return self.post("statistician", "/runs", json={"snapshot_id": snapshot["id"], **choices})

    def run(self, snapshot, **choices):
        run = ok(self.request_run(snapshot, **choices))
        work_until_idle(self.site.store)
        return ok(self.get("statistician", f"/runs/{run['id']}"))

    def release(self, run):
        return self.post("statistician", f"/runs/{run['id']}/release")

    def review(self, snapshot, **choices):
        run = self.run(snapshot, **choices)
        assert run["state"] == "done", run["failure"]
        return ok(self.release(run))

    def results(self, review):
        return ok(self.get("member", f"/reviews/{review['id']}/results"))

    def sign(self, review, advice="continue", message="", password=PASSWORD, **options):
        body = {"advice": advice, "message": message, "password": password, **options}
        return self.post("chair", f"/reviews/{review['id']}/recommendation", json=body)

    def answer(self, recommendation, accept=True, note=""):
        return self.post(
            "sponsor", f"/recommendations/{recommendation['id']}/answer", json={"accept": accept, "note": note}
        )

    def amend(self, plan, approve=True):
        amendment = self.lock_plan(plan, "A reason")
        ok(self.post("sponsor", f"/amendment/{amendment['id']}", json={"approve": approve}))

    def trail(self, chain):
        return ok(self.get("administrator", f"/audit?chain={chain}"))
