"""The lists behind a closed report's counts, and the subjects' profiles. The report's `links` give their numbers."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from pydantic import BaseModel

from app.reports.lists.appendix import full_listings
from app.reports.lists.paging import ListPage, page_of
from app.reports.lists.profile import SubjectProfile, profile_of
from app.trials.lists import ListSource
from app.web.downloads import Later
from app.web.list_sources import Asked, Number, Opener, for_reviews_and_runs


class FullListing(BaseModel):
    number: int
    title: str


def _routes(opener: Opener) -> APIRouter:
    routes = APIRouter(tags=["lists"])

    @routes.get("/lists")
    def list_full_listings(source: Annotated[ListSource, Depends(opener)]) -> list[FullListing]:
        listings = full_listings(source.read("the contents"))
        return [FullListing(number=number, title=title) for number, title in listings.items()]

    @routes.get("/lists/{number}", response_model=ListPage)
    def read_list(source: Annotated[ListSource, Depends(opener)], number: Number, query: Asked) -> Response:
        lists = source.read_for_list(number)
        return _later(lambda: page_of(lists, number, query))

    @routes.get("/subjects/{number}", response_model=SubjectProfile)
    def read_profile(source: Annotated[ListSource, Depends(opener)], number: Number) -> Response:
        lists = source.read_for_profile(number)
        return _later(lambda: profile_of(lists.roster, number))

    return routes


def _later(make: Callable[[], BaseModel]) -> Response:
    return Later(lambda: Response(make().model_dump_json(), media_type="application/json"))


router = for_reviews_and_runs(_routes)
