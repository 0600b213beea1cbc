"""The history behind an archived review: derived for a recipe of the first release, and checked for a later one."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from app.analysis.results import Results
from app.archives.layout import Listed
from app.archives.reading import Contents
from app.compat.old_results.importing import import_results
from app.compat.old_results.verifying import has_the_bounds_of
from app.firewall.audit import Action
from app.ledger.events import AnyEvent, ReviewSuperseded
from app.ledger.folding import Ledger
from app.store.records import Advice
from app.trials.recommendations import WORDING
from app.trials.running.recipes import Recipe


def imported_past(contents: Contents, recipe: Recipe) -> Ledger:
    """Import the reviews on which a run built, as far back as the archive goes, each under its own plan."""
    reviews = _reviews_before(contents, recipe.previous_id)
    if recipe.corrected_id:
        reviews.append(contents.listed(recipe.corrected_id))
    chain = [contents.results(review) for review in reviews]
    ledger = import_results(chain, [contents.plan(each.provenance.plan_version) for each in chain], are_exact=True)
    return ledger.plus(ReviewSuperseded()) if recipe.corrected_id else ledger


def with_what_happened_since(contents: Contents, recipe: Recipe) -> Recipe:
    """Give a recipe of the first release the plans and the stop that a run is told of today."""
    last_id = recipe.corrected_id or recipe.previous_id
    after = contents.results(contents.listed(last_id)).provenance.plan_version if last_id else 0
    between = () if recipe.corrected_id else range((after or 0) + 1, recipe.provenance.plan_version or 0)
    versions = [version for version in between if contents.was_in_force(version)]
    return recipe.model_copy(update={"earlier_plan_versions": versions, "is_stopped": _was_stopped(contents, recipe)})


def breaks_in_the_ledger(contents: Contents, recipe: Recipe, results: Results) -> Iterator[str]:
    """Say if a review's ledger does not begin with the whole ledger of the review that it builds on."""
    last_id = recipe.corrected_id or recipe.previous_id
    if last_id is None:
        return
    last = contents.listed(last_id)
    before = contents.results(last, named=recipe.mask_is_lifted)
    expected: list[AnyEvent] = list(before.ledger)
    if expected and recipe.corrected_id:
        expected.append(ReviewSuperseded())
    elif not expected and results.ledger:
        expected = recipe.imported or []
        if not expected or not has_the_bounds_of(before, expected):
            yield f"The history that it imported lacks bounds that “{last.name}” ({last.folder}) used."
    if results.ledger[: len(expected)] != expected:
        yield f"Its ledger does not extend that of “{last.name}” ({last.folder}), on which it builds."


def _reviews_before(contents: Contents, last_id: UUID | None) -> list[Listed]:
    """List the chain of reviews that ends with `last_id`, oldest first.

    A review that is in the archive only as an input has no recipe, so the chain goes no further back.
    """
    if last_id is None:
        return []
    last = contents.listed(last_id)
    earlier_id = None if last.is_input else contents.recipe(last).previous_id
    is_earlier = any(each.id == earlier_id for each in _listed_before(contents, last))
    return [*_reviews_before(contents, earlier_id if is_earlier else None), last]


def _listed_before(contents: Contents, review: Listed) -> list[Listed]:
    return contents.manifest.reviews[: contents.manifest.reviews.index(review)]


def _was_stopped(contents: Contents, recipe: Recipe) -> bool | None:
    """Say whether an accepted stop stood when this review was first run.

    Return None if the archive lacks the recommendations. A planned review shows that any stop before it lapsed.
    """
    reviews = _reviews_before(contents, recipe.previous_id)
    planned = [place for place, review in enumerate(reviews) if contents.results(review).open.occasion.number]
    since = reviews[max(planned, default=0) :]
    if any(review.is_input for review in since):
        return None
    asked_at = _first_asked_at(contents, recipe)
    accepted = [
        each.signature
        for review in since
        for each in contents.recommendations(review)
        if each.accepted_at and (asked_at is None or each.accepted_at < asked_at)
    ]
    latest = max(accepted, key=lambda signature: signature.signed_at, default=None)
    return latest is not None and latest.wording == WORDING[Advice.STOP]


def _first_asked_at(contents: Contents, recipe: Recipe) -> datetime | None:
    """Return when the review was first run. What was accepted after that does not reach back into its correction."""
    for review in reversed(contents.manifest.reviews):
        if review.id == recipe.corrected_id and not review.is_input:
            recipe = contents.recipe(review)
    asked = (Action.RUN_REQUESTED, f"run {recipe.run_id}")
    return next((each.created_at for each in contents.audit_entries() if (each.action, each.target) == asked), None)
