"""What a verdict must recall of its hypothesis's past, read from the ledger."""

from collections.abc import Iterator

from app.document.numbers import z_value
from app.ledger.accounts import Account
from app.ledger.looks import Look
from app.ledger.state import State
from app.ledger.terms import WHOLE
from app.rules.base.report.words import alpha_text


def look_today(state: State, account: Account) -> Look | None:
    return next((look for look in account.looks if state.is_of_latest_review(look)), None)


def is_rejected_today(state: State, account: Account) -> bool:
    return any(account.rejection in review.rejections for review in state.reviews[-1:])


def look_at_the_stop(account: Account, part: str) -> Look | None:
    """Return the look whose place an overrun has taken, or None if there is no overrun."""
    return next(iter(looks_in_the_overrun(account, part)), None)


def looks_in_the_overrun(account: Account, part: str) -> list[Look]:
    """Return the look at the stop, and those for harm or futility that followed it. An overrun replaces them all."""
    own = account.looks_of(part)
    if not own or own[-1].basis != "overrun":
        return []
    return [look for look in account.replaced if look.part == part][-own[-1].replaces :]


def first_crossing(account: Account) -> Look | None:
    """Return the look on whose result a hypothesis was rejected. It may be one that a later look has replaced."""
    if account.rejection is None:
        return None
    crossed = (look for look in (*account.replaced, *account.looks) if look.crosses and look.decides)
    return next((look for look in crossed if look.review == account.rejection.crossed_at), None)


def is_short_of_its_claim(account: Account, look: Look) -> bool:
    """Say whether a rejected hypothesis is short of this look's bound or, without one, of the bound it crossed."""
    if look.tested_efficacy:
        return account.rejection is not None and not look.crosses
    crossing = first_crossing(account)
    bound = crossing.standing.efficacy_z if crossing else None
    return bound is not None and look.z is not None and look.z < bound


def is_contested(account: Account) -> bool:
    """Say whether a rejected hypothesis's latest look found harm, or fell short of the claim that stands."""
    latest = account.looks[-1:] if account.rejection else []
    return any(look.outcome == "harm" or is_short_of_its_claim(account, look) for look in latest)


def harm_since_the_claim(state: State, account: Account, subject: str) -> Iterator[str]:
    """Yield a sentence if a hypothesis that is counted as shown now has a verdict of harm."""
    harm = state.standing_harm(account.looks) or look_today(state, account)
    if account.rejection and harm and harm.outcome == "harm":
        yield f"{subject} has since crossed its harm bound, which goes against the verdict of efficacy."


def earlier_outcomes(state: State, account: Account) -> Iterator[str]:
    """Yield a sentence for each earlier look that crossed a bound, or that was the last and crossed none."""
    looks = [*account.looks, *looks_in_the_overrun(account, WHOLE)[1:]]
    for look in (each for each in looks if not state.is_of_latest_review(each) and each.decides):
        if look.outcome in ("efficacy", "harm") or (look.outcome == "futility" and not look.used.final):
            yield f"The {look.outcome} bound was crossed at “{look.review}”."
        elif look.crosses and not look.counts:
            yield f"At “{look.review}” z was past a bound that does not count while the hypothesis holds no alpha."
        elif look.used.final and look.outcome and not look.crosses:
            yield f"The efficacy bound was not crossed at “{look.review}”."
    yield from crossing_by_new_alpha(state, account)


def crossing_by_new_alpha(state: State, account: Account) -> Iterator[str]:
    """Yield a sentence if an earlier z came to cross only when alpha passed to its hypothesis."""
    look, rejection = first_crossing(account), account.rejection
    if look and rejection and look.outcome != "efficacy" and look.z is not None and look.standing.efficacy_z:
        when = "has now passed to it" if is_rejected_today(state, account) else f"passed to it at “{rejection.review}”"
        yield (
            f"Alpha {when}. At one-sided {alpha_text(rejection.alpha)}, its z of {z_value(look.z)} at “{look.review}” "
            f"crosses that look's bound of {z_value(look.standing.efficacy_z)}."
        )


def amendments_to(state: State, name: str) -> Iterator[str]:
    """Yield what amendments have done to a test: copied it, added or changed its hypothesis, or renamed its data."""
    account = state.drawn_on[name]
    if account.test.name != name:
        yield f"This rule is a copy of the rule “{account.test.name}”, and shares its looks and its verdict."
    # A Bayesian test has a caution for this, and one with no alpha at all is refused with the reason.
    holds_alpha = not (account.test.has_thresholds or account.test.claims_nothing)
    if account.is_late and holds_alpha and (level := state.level(account)).most:
        held = (
            f"one-sided {alpha_text(level.held)}" if level.held else f"no more than one-sided {alpha_text(level.most)}"
        )
        cause = "The restart changed" if _is_from_the_restart(state, account) else "An amendment added or changed"
        has_spent = any(each.spent_at_most for each in state.opened_before(account))
        allows = ", which allows for the alpha already spent" if has_spent else ""
        yield f"{cause} this hypothesis after the trial had tested efficacy. It starts afresh, at {held}{allows}."
    for change in account.clerical_changes:
        yield f"An amendment declared a change to it clerical, so its earlier looks still count: {change.in_words()}"


def _is_from_the_restart(state: State, account: Account) -> bool:
    """Say whether a restart opened this hypothesis, and not an amendment that came after a look at the new subjects."""
    if state.restart is None:
        return False
    place = max(at for at, each in enumerate(state.reviews) if each.restart or each.unadvised_restart)
    looks = [look for each in state.former_hypotheses(account) for look in each.looks]
    return bool(looks) and all(look.position <= place for look in looks)
