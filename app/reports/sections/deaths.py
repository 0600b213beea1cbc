"""What the first page says of deaths. It always says something, since silence would be read as none."""

from collections.abc import Iterator

from app.analysis.deaths import Deaths, is_about_death
from app.analysis.lists.names import (
    DEATHS,
    VITAL_STATUS,
)
from app.analysis.results import Results
from app.document.blocks import Verdict
from app.document.columns import each_arm
from app.document.counts import on_arms
from app.document.numbers import counted, listed, points, with_interval
from app.plans.plan import Plan
from app.rules.base.report.controls import against_all_controls
from app.stats.comparison import Interval

WITHHELD = "The plan withholds deaths by arm at a review that does not show efficacy, so the arms are pooled."


def deaths_verdict(plan: Plan, results: Results) -> Iterator[Verdict]:
    deaths = results.welfare.deaths
    if deaths is None:
        # A trial with a key of its own, as a diagnostic one has, gives no treatment.
        yield from [] if plan.own_key else [_unknown(plan)]
        return
    counts = each_arm(deaths.subjects, deaths.of, plan.arms)
    headline = f"Deaths so far: {', '.join(counts.values())}"
    excess = list(_excess(plan, deaths, either_way=results.hides_arms))
    sentences = [*excess, *([WITHHELD] if results.welfare.pools_deaths else []), *sources_of(deaths)]
    if deaths.subjects.arms and any(
        is_about_death(plan, name) for name in plan.endpoints if name not in results.closed.endpoints
    ):
        sentences.append("Efficacy is not tested today, so these counts cannot support a claim of benefit.")
    verdict = Verdict(
        tone="notice" if excess else "plain", headline=headline, sentences=[" ".join(sentences)] if sentences else []
    )
    yield on_arms(verdict, counts, DEATHS, of=VITAL_STATUS)


def sources_of(deaths: Deaths) -> Iterator[str]:
    if deaths.known_from:
        yield f"They are known only from {listed(deaths.known_from)}, so there may be others."
    if deaths.unknown:
        yield f"Not counted: {counted(deaths.unknown, 'subject')} whose outcome is pending or missing."


def _excess(plan: Plan, deaths: Deaths, *, either_way: bool) -> Iterator[str]:
    """Point out each arm with more deaths than control, beyond chance. Under a mask, either arm may be control."""
    stand_out = []
    for arm, each in deaths.differences.items():
        if isinstance(limits := each.interval, Interval) and (limits.lower > 0 or (either_way and limits.upper < 0)):
            stand_out.append(arm)
            more, fewer = (arm, plan.control.name)[:: 1 if limits.lower > 0 else -1]
            gap = with_interval(each, points)
            yield f"More have died on {more} than on {fewer}: {arm} less {plan.control.name} is {gap} points."
    if stand_out:
        yield "That 95% interval is a screen, not one of the plan's rules, and does not allow for repeated looks."
        yield from against_all_controls(plan, stand_out)


def _unknown(plan: Plan) -> Verdict:
    mixed = [f"“{each.label}”" for name, each in plan.endpoints.items() if is_about_death(plan, name)]
    unread = "That does not mean that there are none: the plan reads no record of them."
    why = f"They cannot be told apart within {listed(mixed)}." if mixed else unread
    return Verdict(
        tone="notice" if mixed else "plain",
        headline="Deaths are not known",
        sentences=[f"{why} To show them, the plan must say where the data records who has died."],
    )
