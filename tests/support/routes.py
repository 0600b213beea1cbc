"""Every route of the application, and who may use it. A route that is missing here fails the sweep."""

import re
from uuid import uuid4

from fastapi.routing import iter_route_contexts

from tests.support.site import ROLES

# Besides the roles: the operator, a statistician of another trial, and someone who is not signed in.
SIGNED_IN = {*ROLES, "operator", "outsider"}
ANYONE = SIGNED_IN | {"stranger"}
BLINDED = ["sponsor", "data-manager", "auditor"]

_STATUS = set(ROLES) - {"key-holder"}
_BOARD = {"statistician", "member", "chair"}
_PLAN = _BOARD | {"data-manager", "auditor"}
_UPLOADERS = {"statistician", "data-manager"}
_MANAGERS = {"operator", "administrator"}

_ALLOWED = [
    (ANYONE, "GET /login, POST /login, GET /invitations/{token}, POST /invitations/{token}"),
    (ANYONE, "GET API/openapi.json, POST API/session, POST API/invitations/{token}"),
    (SIGNED_IN, "GET /, GET /account, POST /account, POST /logout, GET /design"),
    (SIGNED_IN, "DELETE API/session, GET API/trials, GET API/calc, POST API/calc/{name}"),
    ({"operator"}, "GET /operator, POST /operator/accounts, POST /operator/trials"),
    ({"operator"}, "GET API/accounts, POST API/accounts, POST API/trials"),
    (_MANAGERS, "GET T/members, POST T/members, POST T/members/{membership_id}/revoke"),
    (_MANAGERS, "GET APIT/members, POST APIT/members, DELETE APIT/members/{membership_id}"),
    (set(ROLES), "GET T"),
    (_STATUS, "GET APIT, GET T/reviews/{review_id}/open-report, GET APIT/reviews/{review_id}/open-report"),
    (_PLAN, "GET T/plan, GET APIT/plans, GET APIT/plans/{version_id}/check"),
    (
        {"statistician"},
        "POST T/plan, POST T/plan/{version_id}/lock, POST APIT/plans, POST APIT/plans/{version_id}/lock",
    ),
    (
        {"sponsor"},
        "GET T/amendment, POST T/amendment/{version_id}, GET APIT/amendment, POST APIT/amendment/{version_id}",
    ),
    (
        {"sponsor"},
        "POST T/recommendations/{recommendation_id}/answer, POST APIT/recommendations/{recommendation_id}/answer",
    ),
    (_UPLOADERS, "GET T/snapshots, POST T/snapshots, GET T/snapshots/{snapshot_id}"),
    (_UPLOADERS, "GET APIT/snapshots, POST APIT/snapshots, GET APIT/snapshots/{snapshot_id}"),
    ({"key-holder"}, "GET T/keys, POST T/keys, POST APIT/keys"),
    (
        {"statistician"},
        "POST T/runs, GET T/runs/{run_id}, GET T/runs/{run_id}/{label}-report, POST T/runs/{run_id}/release",
    ),
    ({"statistician"}, "GET APIT/keys, POST APIT/runs, GET APIT/runs/{run_id}, GET APIT/runs/{run_id}/{label}-report"),
    ({"statistician"}, "POST APIT/runs/{run_id}/release"),
    (_BOARD, "GET T/reviews, GET T/reviews/{review_id}, GET T/reviews/{review_id}/closed-report"),
    (_BOARD, "GET APIT/runs, GET APIT/reviews, GET APIT/reviews/{review_id}/closed-report"),
    (_BOARD, "GET APIT/reviews/{review_id}/results"),
    ({"chair"}, "GET T/reviews/{review_id}/recommendation, POST T/reviews/{review_id}/recommendation"),
    ({"chair"}, "POST T/reviews/{review_id}/recommendation/preview, POST APIT/reviews/{review_id}/recommendation"),
    ({"auditor", "administrator"}, "GET T/audit, GET APIT/audit"),
]


def _spelt_out(route):
    method, path = route.split()
    return method, re.sub("^API", "/api/v1", re.sub("^(API)?T", r"\1/trials/{trial_id}", path))


POLICY = {_spelt_out(route): people for people, routes in _ALLOWED for route in routes.split(", ")}


def routes_of(app):
    contexts = iter_route_contexts(app.routes)
    return sorted((method, route.path) for route in contexts for method in route.methods or () if method != "HEAD")


def address(path, **known):
    """Whatever is not known gets an identifier that names nothing."""
    values = {"label": "closed", "name": "boundaries", **known}
    return re.sub(r"{(\w+)}", lambda name: str(values.get(name[1], uuid4())), path)
