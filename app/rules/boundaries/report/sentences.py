"""The sentences under a boundaries rule's headline. They begin with where z stands against the bounds."""

from collections.abc import Iterator
from math import isclose

from app.document.numbers import because, percent, z_value, z_values
from app.rules.base.report.splits import splits_sentence
from app.rules.base.report.words import alpha_text, has_ended
from app.rules.boundaries.report.adjusted import allowing_for_looks
from app.rules.boundaries.report.ending import how_it_ends, outlook
from app.rules.boundaries.report.given import given_sentences, true_errors
from app.rules.boundaries.report.today import Today, planned_maximum
from app.stats.statistic import Statistic


def sentences_of(today: Today) -> Iterator[str]:
    yield from _at_the_stop(today)
    yield _against_bounds(today)
    yield from _harm_beside_a_weighted_z(today)
    yield from _as_splits(today)
    if today.result.untested:
        if today.rule.efficacy or today.rule.futility:
            yield f"Efficacy is not tested, because {because(today.result.untested)}."
        yield from _beside_the_verdict(today)
        return
    yield from given_sentences(today.plan, today.rule, today.result)
    yield from true_errors(today.rule, today.result)
    yield from _beside_the_verdict(today)
    yield from _level(today)
    yield from allowing_for_looks(today)
    yield from how_it_ends(today)
    yield from outlook(today)


def _at_the_stop(today: Today) -> Iterator[str]:
    if (stop := today.stop) and stop.z is not None:
        kind = stop.outcome if stop.outcome in ("futility", "harm") else "efficacy"
        bound = getattr(stop.standing.bounds, kind)
        against = "" if bound is None else f" and the {kind} bound {z_value(bound)}"
        # A rejection before the stop, or harm that was found since, takes the place of the verdict at the stop.
        is_harmed_since = today.result.outcome == "harm" and stop.outcome != "harm"
        is_of_another = (today.account.rejection is not None or is_harmed_since) and not stop.crosses
        verdict = "verdict on efficacy" if is_harmed_since else "verdict"
        opening = f"This analysis follows a stop, {'at' if is_of_another else f'and the {verdict} is that of'}"
        yield (
            f"{opening} “{stop.review}”, where z was {z_value(stop.z)}"
            f"{against}. All the data is set against the same bounds, and spends no more alpha."
        )
        if stop.used.harm_z is None and today.look.used.harm_z is not None:
            yield "The exception is harm, which that review did not test, and whose bound is set for today's data."


def _against_bounds(today: Today) -> str:
    result, now = today.result, today.result.current.bounds
    bounds = {"efficacy": now.efficacy, "futility": None if result.is_final else now.futility, "harm": now.harm}
    tested = {kind: bound.z for kind, bound in bounds.items() if bound}
    if result.is_weighted:
        tested.pop("harm", None)
    z, *written = z_values(result.z, *tested.values())
    limits = [f"the {kind} bound is {bound}" for kind, bound in zip(tested, written, strict=True)]
    against = " and ".join(filter(None, [", ".join(limits[:-1]), *limits[-1:]]))
    name = "the weighted z" if result.is_weighted else "z"
    share = (today.look.fallen_to or result.information) / planned_maximum(today.plan, today.name, result)
    return (
        f"At {percent(share)} of the planned information, {name} is "
        f"{z}; {against or 'no bound applies at this review'}."
    )


def _harm_beside_a_weighted_z(today: Today) -> Iterator[str]:
    harm = today.result.current.bounds.harm
    if today.result.is_weighted and harm and isinstance(today.statistic, Statistic):
        z, bound = z_values(today.statistic.z, harm.z)
        yield f"Harm is judged by the ordinary z, which is {z}; the harm bound is {bound}."


def _as_splits(today: Today) -> Iterator[str]:
    hidden = ("redrawn", "futility") if today.result.is_final else ("redrawn",)
    if splits := {kind: each for kind, each in today.result.current.splits.items() if kind not in hidden}:
        yield splits_sentence(splits, today.plan.treatment_of(today.rule).name)


def _beside_the_verdict(today: Today) -> Iterator[str]:
    if today.account.rejection and today.result.outcome == "harm":
        against = "today's result" if today.when_crossed() == "is crossed" else "the finding of harm"
        yield f"The earlier verdict of efficacy stays on record, and {against} goes against it."
    elif today.is_short_of_a_standing_verdict:
        whose = "With all the data, z" if today.stop else "Today's z"
        bound = "efficacy bound" if today.look.tested_efficacy else "efficacy bound that was crossed"
        yield f"{whose} is short of the {bound}. A crossing at any one look decides, so the verdict stands."
    elif not today.account.rejection and today.look.crosses and not today.look.decides:
        yield "With all the data, z is past the efficacy bound, but that cannot change the verdict at the stop."


def _level(today: Today) -> Iterator[str]:
    if not today.look.alpha:
        return
    alpha, level = alpha_text(today.look.alpha), today.state.level(today.account)
    is_shared = any(each.planned.form == "graph" for each in today.state.families_of(today.account))
    if not today.look.is_funded and (has_ended(today.state) or not today.state.can_be_funded(today.account)):
        yield (
            "This hypothesis can no longer be shown, since none that could pass alpha to it can still be shown. "
            f"Its efficacy bound, and all that follows from it, assume a one-sided {alpha} that it will not get."
        )
    elif not today.look.is_funded:
        yield (
            "This hypothesis holds no alpha until one before it is shown. Its efficacy bound, and all that "
            f"follows from it, assume the most that it could get: one-sided {alpha}."
        )
    elif any(row.redrawn for row in today.result.looks):
        yield f"Its bounds, the earlier ones too, are solved at the one-sided {alpha} that it has come to hold."
    elif not (is_shared or today.account.is_late or isclose(today.look.alpha, today.account.test.alpha)):
        yield f"It is tested at the one-sided {alpha} that it holds, and not at the level that the plan now states."
    if today.look.is_last and 0 < level.held < level.most and not has_ended(today.state):
        yield "If more alpha passes to it later, its looks are tested again at lower bounds."
