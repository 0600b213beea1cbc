"""The subjects behind a closed report's counts, and each one's profile."""

from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Response

from app.reports.lists.appendix import full_listings
from app.reports.lists.linking import Lists
from app.reports.lists.paging import ListQuery, page_of
from app.reports.lists.profile import profile_of
from app.store.base import Label
from app.trials.lists import ListSource
from app.web.downloads import Later
from app.web.list_sources import Asked, Number, Opener, for_reviews_and_runs
from app.web.page import Page, ThisPage


def _routes(opener: Opener) -> APIRouter:
    routes = APIRouter()

    @routes.get("/lists")
    def show_listings(page: ThisPage, source: Annotated[ListSource, Depends(opener)]) -> Response:
        lists = source.read("the contents")
        return _show(page, "listings", source, lists, listings=full_listings(lists))

    @routes.get("/lists/{number}")
    def show_list(
        page: ThisPage, source: Annotated[ListSource, Depends(opener)], number: Number, query: Asked
    ) -> Response:
        lists = source.read_for_list(number)
        values = {"query": query, "asking": lambda **changes: _asking(query, changes)}
        return Later(lambda: _show(page, "list", source, lists, found=page_of(lists, number, query), **values))

    @routes.get("/subjects/{number}")
    def show_profile(page: ThisPage, source: Annotated[ListSource, Depends(opener)], number: Number) -> Response:
        lists = source.read_for_profile(number)
        return Later(lambda: _show(page, "profile", source, lists, profile=profile_of(lists.roster, number)))

    return routes


def _show(page: Page, name: str, source: ListSource, lists: Lists, **values: Any) -> Response:
    owner_url = f"/trials/{source.member.trial_id}{source.path}"
    return page.show(name, Label.CLOSED, source.member, document=lists.report, owner_url=owner_url, **values)


def _asking(query: ListQuery, changes: dict[str, Any]) -> str:
    """Write the query string of the same list with these changes, from its first page unless they name another."""
    changed = query.model_copy(update={"page": 1, "only": list(filter(None, query.only)), **changes})
    return f"?{urlencode(changed.model_dump(exclude_defaults=True), doseq=True)}"


router = for_reviews_and_runs(_routes)
