"""A review and a draft have the same routes to their lists. These say whose lists a request is for."""

from collections.abc import Callable
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Path, Query

from app.reports.lists.paging import ListQuery
from app.trials import lists
from app.trials.lists import ListSource
from app.web.access import Analyst, Attendee, Transaction

Opener = Callable[..., ListSource]
Asked = Annotated[ListQuery, Query()]
Number = Annotated[int, Path(le=10**9, ge=-(10**9))]


def _of_review(member: Attendee, db: Transaction, review_id: UUID) -> ListSource:
    return lists.of_review(db, member, review_id)


def _of_run(member: Analyst, db: Transaction, run_id: UUID) -> ListSource:
    return lists.of_run(db, member, run_id)


def for_reviews_and_runs(routes: Callable[[Opener], APIRouter]) -> APIRouter:
    router = APIRouter(prefix="/trials/{trial_id}")
    router.include_router(routes(_of_review), prefix="/reviews/{review_id}")
    router.include_router(routes(_of_run), prefix="/runs/{run_id}")
    return router
