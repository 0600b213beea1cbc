"""What the tests of a running installation share."""

from functools import cache

from app.store.base import now
from app.store.people import Role
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate

PASSWORD = "a password for tests"
SECRET = "a secret for tests, long enough to be accepted"
SEED = "A" * 32
ROLES = [role.value for role in Role]
EXAMPLE = load_example("binary-superiority")
# For meetings that must be still to come, even if the year turns while the tests run.
LATER_YEAR = now().year + 2


@cache
def synthetic(subjects):
    return simulate(EXAMPLE, subjects=subjects, seed=1)


def ok(reply):
    assert reply.is_success, f"{reply.request.method} {reply.url.path}: {reply.status_code} {reply.text[:1000]}"
    return reply.json() if "json" in reply.headers.get("content-type", "") and reply.content else reply.text


def refusal(reply):
    assert reply.status_code == 422, reply.text[:1000]
    return reply.json()["error"]
