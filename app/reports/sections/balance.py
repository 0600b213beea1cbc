"""Benefit and harm side by side, as absolute differences."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from app.analysis.deaths import is_death_itself
from app.analysis.lists import names
from app.analysis.lists.names import (
    AT_RISK,
    DEATHS,
    EVENTS,
    VITAL_STATUS,
)
from app.analysis.results import Results
from app.document import fonts
from app.document.blocks import Block, Column, Details, Figure, Paragraph, Row, Table, row, words
from app.document.counts import in_cells
from app.document.figures.colours import arm_colours
from app.document.figures.drawing import SIZE
from app.document.figures.forest import Line, forest
from app.document.numbers import out_of, percent, points, reasons, with_interval
from app.document.places import in_plan_order
from app.document.selections import Selection
from app.endpoints.base.null import NO_EFFECT, Null
from app.endpoints.closed import report_of
from app.plans.plan import Plan
from app.reports.lists.outcomes import with_the_event
from app.reports.lists.rules import in_group
from app.reports.sections.populations import safety_population
from app.rules.base.fields import ComparisonRule
from app.rules.base.report.verdicts import observed_on
from app.rules.closed import conclusions_of
from app.stats.binary.counts import Counts
from app.stats.comparison import Estimate
from app.stats.statistic import Better
from app.tables.groups import ByArm

_MOST_LINES, _WIDEST_ARM = 12, 150
CONCURRENT = "For efficacy, an arm that joined or closed is set against the controls of its own time alone."
# Equal counts of fewer subjects than this may well be of different ones.
_NO_COINCIDENCE = 50
_KINDS = {"Serious": "Any serious adverse event", "Of special interest": "Any event of special interest"}
_METHODS = (
    "An efficacy endpoint that the plan compares as a difference keeps the plan's method. A time to an event "
    "has Greenwood's interval. All others, safety tests included, are crude, with Miettinen and Nurminen's."
)
_CLUSTERED_METHODS = (
    "An efficacy endpoint that the plan compares as a difference keeps the plan's method, and any other has the "
    "jackknife's interval over clusters. A harm's interval covers both the CR2 one and Miettinen and Nurminen's."
)


@dataclass(frozen=True)
class _Outcome:
    is_benefit: bool
    label: str
    population: str
    seen: Mapping[str, Counts | str]
    """By arm. Text, where it is not a count."""
    differences: dict[str, Estimate]
    better: Better = "lower"
    null: Null = NO_EFFECT
    significant: frozenset[str] = frozenset()
    subjects: int = 0
    caveat: str | None = None
    who: tuple[Selection, Selection] | None = None
    """Whom its counts are of, and out of whom."""
    concurrent: Mapping[str, Mapping[str, Counts | str]] = field(default_factory=dict)
    """For an arm that joined or closed, the same as `seen` for it and the controls of its time."""

    def seen_for(self, arm: str) -> Mapping[str, Counts | str]:
        return self.concurrent.get(arm, self.seen)


def balance(plan: Plan, results: Results) -> Iterator[Block]:
    yield from _in_sentences(plan, results)
    benefits = list(_benefits(plan, results))
    outcomes = [*benefits, *_distinct([*_tested(plan, results)], _usual(plan, results))] if plan.treatments else []
    if not outcomes:
        return
    drawn = _drawn(outcomes, max(2, _MOST_LINES // len(plan.treatments)))
    title = " and ".join(dict.fromkeys("benefit" if each.is_benefit else "harm" for each in outcomes)).capitalize()
    yield Figure(
        title=f"{title}, as absolute differences",
        description=f"Each arm's difference from {plan.control.name} in the share of subjects. The table follows.",
        svg=_figure(plan, drawn),
        note=_note(plan, results, drawn, len(outcomes)),
    )
    yield Details(summary=f"{title} in numbers", blocks=[_table(plan, outcomes, title)])


def _in_sentences(plan: Plan, results: Results) -> Iterator[Block]:
    """Yield the results that have no place in the figure, and no verdict to give them."""
    judged = _judged(plan, results)
    for name, result in results.closed.endpoints.items():
        endpoint = plan.endpoints[name]
        if name not in judged and report_of(endpoint).has_a_line_on_page_one:
            for arm in result.contrasts:
                yield Paragraph(text=f"{endpoint.label}. {observed_on(plan, name, arm, result)}")


def _seen(subjects: ByArm[int], of: ByArm[int]) -> dict[str, Counts]:
    return {arm: Counts(events, of.arms[arm]) for arm, events in subjects.arms.items()}


def _briefly(seen: Counts | str) -> str:
    return seen if isinstance(seen, str) else f"{percent(seen.rate)} of {seen.n:,}" if seen.n else "no subjects"


def _in_full(seen: Counts | str) -> str:
    return seen if isinstance(seen, str) else out_of(seen.events, seen.n)


def _judged(plan: Plan, results: Results) -> set[str]:
    names = conclusions_of(results.closed).judged
    return {rule.endpoint for name, rule in plan.rules_of(ComparisonRule).items() if name in names}


def _benefits(plan: Plan, results: Results) -> Iterator[_Outcome]:
    """Yield the outcomes that stand as benefits in the balance of benefit and harm.

    An endpoint that a safety test reads is among the harms, unless a rule of this review judges it too.
    """
    closed, judged = results.closed, _judged(plan, results)
    for name, result in closed.endpoints.items():
        endpoint = plan.endpoints[name]
        population = plan.population(endpoint.population).described
        if name in plan.safety_endpoints and name not in judged and conclusions_of(closed).safety_tests:
            continue
        if effect := report_of(endpoint).absolute_effect(result):
            caveat = " ".join(filter(None, [effect.caveat, CONCURRENT if plan.arm_changes else None])) or None
            changed = plan.arm_changes.keys() & result.contrasts.keys()
            own_time = {arm: report_of(endpoint).absolute_effect(result.for_comparison(arm)) for arm in sorted(changed)}
            yield _Outcome(
                True,
                effect.label,
                population,
                effect.seen,
                effect.differences,
                effect.better or endpoint.better,
                effect.null,
                caveat=caveat,
                who=with_the_event(name, effect.flag)
                if all(isinstance(each, Counts) for each in effect.seen.values())
                else None,
                concurrent={arm: each.seen for arm, each in own_time.items() if each},
            )


def _tested(plan: Plan, results: Results) -> Iterator[_Outcome]:
    arms, judged = len(plan.treatments), _judged(plan, results)
    for name, made in conclusions_of(results.closed).safety_tests.items():
        for place, group in enumerate(plan.rules[name].event_groups):
            tests = made[place * arms : (place + 1) * arms]
            if group.endpoint in judged and not any(test.worse_in for test in tests):
                continue
            counts = {plan.control.name: tests[0].control} | {test.arm: test.treatment for test in tests}
            yield _Outcome(
                is_benefit=False,
                label=group.label,
                population=tests[0].population,
                seen=counts,
                differences={test.arm: test.difference for test in tests},
                better=plan.endpoints[group.endpoint].better if group.endpoint else "lower",
                significant=frozenset(test.arm for test in tests if test.worse_in),
                who=in_group(plan, name, place),
            )


def _usual(plan: Plan, results: Results) -> Iterator[_Outcome]:
    # Deaths that an endpoint has counted must not weigh twice. But one line for several outcomes may hide them.
    is_counted = any(is_death_itself(plan, name) for name in results.closed.endpoints)
    if (deaths := results.welfare.deaths) and deaths.differences and not is_counted:
        seen = _seen(deaths.subjects, deaths.of)
        yield _Outcome(
            False,
            "Any death so far",
            "All enrolled subjects, as randomised" + plan.with_lead_ins,
            seen,
            deaths.differences,
            who=(DEATHS, VITAL_STATUS),
        )
    if events := results.closed.adverse_events:
        kinds = [tally for tally in events.overview if tally.name in _KINDS] or events.overview[:1]
        for tally in kinds:
            label, population = _KINDS.get(tally.name, "Any adverse event"), safety_population(plan, events.at_risk)
            seen = _seen(tally.subjects, events.at_risk)
            who = EVENTS.flagged(names.kind(tally.name)), AT_RISK
            yield _Outcome(False, label, population, seen, tally.differences, subjects=tally.subjects.total, who=who)


def _distinct(planned: list[_Outcome], usual: Iterable[_Outcome]) -> list[_Outcome]:
    """List the planned harms, and then the usual ones that do not repeat them.

    A planned test may count the very subjects of one of the usual harms, which then need not come twice.
    """

    def is_same(one: _Outcome, other: _Outcome) -> bool:
        is_alike = one.label.casefold().split()[-1] == other.label.casefold().split()[-1]
        return one.seen == other.seen and (is_alike or other.subjects >= _NO_COINCIDENCE)

    return [*planned, *(each for each in usual if not any(is_same(test, each) for test in planned))]


def _drawn(outcomes: list[_Outcome], most: int) -> list[_Outcome]:
    """Choose at most `most` outcomes to draw, and keep their order.

    Significant harms come first in line, and then benefits and harms by turns.
    """
    ranks = {
        id(each): (not each.significant, place)
        for _, kind in groupby(outcomes, lambda each: each.is_benefit)
        for place, each in enumerate(kind)
    }
    kept = sorted(ranks, key=ranks.__getitem__)[:most]
    return [each for each in outcomes if id(each) in kept]


def _figure(plan: Plan, outcomes: list[_Outcome]) -> str:
    colours, control, is_one = arm_colours(plan.arms), plan.control.name, len(plan.treatments) == 1
    lines: list[Line] = []
    first = plan.treatments[0].name
    for is_benefit, kind in groupby(outcomes, lambda each: each.is_benefit):
        lines += [Line("Efficacy" if is_benefit else "Safety")] if is_one else []
        for each in kind:
            lines += [Line(each.label)] if not is_one else []
            lines += [
                Line(
                    each.label if is_one else fonts.clipped(arm, _WIDEST_ARM, SIZE),
                    estimate,
                    in_plan_order(plan.arms, first, *(_briefly(each.seen_for(arm)[one]) for one in (arm, control))),
                    colours[arm],
                    is_flagged=arm in each.significant,
                    better=each.better,
                    margin=each.null.effect(each.better, is_ratio=False),
                    margin_name=each.null.words.margin,
                )
                for arm, estimate in each.differences.items()
            ]
    treatment = first if is_one else "the arm named"
    return forest(
        lines,
        columns=in_plan_order(plan.arms, first, treatment if is_one else "This arm", control),
        axis=f"Percentage points: {treatment} less {control}",
        write=points,
        estimate="Difference",
        favoured=treatment,
        flagged="A significant safety test",
    )


def _note(plan: Plan, results: Results, drawn: list[_Outcome], total: int) -> str:
    populations = "; ".join(dict.fromkeys(each.population for each in drawn))
    allow = "allow for the clusters, but not" if plan.clusters else "do not allow"
    notes = [f"Populations: {populations}. The intervals {allow} for repeated looks."]
    notes += [f"The table has {total - len(drawn):,} more."] if total > len(drawn) else []
    notes += filter(None, (each.caveat for each in drawn))
    shown = results.closed.endpoints
    notes += ["This review does not show efficacy."] if len(shown) < len(plan.endpoints) else []
    notes += dict.fromkeys(filter(None, (report_of(plan.endpoints[name]).left_out_of_the_balance for name in shown)))
    return " ".join(notes)


def _row(plan: Plan, outcome: _Outcome) -> Row:
    seen, found = (_in_full(outcome.seen.get(arm.name, "")) for arm in plan.arms), outcome.differences
    differences = (with_interval(found[arm.name], points) if arm.name in found else "" for arm in plan.treatments)
    line, arms = (
        row(outcome.label, *seen, *differences),
        {place: arm.name for place, arm in enumerate(plan.arms, start=1)},
    )
    return in_cells(line, arms, outcome.who[0], of=outcome.who[1]) if outcome.who else line


def _table(plan: Plan, outcomes: list[_Outcome], title: str) -> Table:
    rows = []
    for population, part in groupby(outcomes, lambda each: each.population):
        rows.append(row(population, style="group"))
        rows += [_row(plan, each) for each in part]
    estimates = [estimate for each in outcomes for estimate in each.differences.values()]
    return Table(
        title=f"{title}, as absolute differences from {plan.control.name} (by population)",
        columns=[
            words("Subjects with"),
            *(Column(name=arm.name) for arm in plan.arms),
            *(Column(name=f"Difference: {arm.name}", note="points, 95% interval") for arm in plan.treatments),
        ],
        rows=rows,
        notes=[
            _CLUSTERED_METHODS if plan.clusters else _METHODS,
            *(
                f"{each.label}: {arm} is set against the controls of its own time, {_in_full(seen[plan.control.name])}."
                for each in outcomes
                for arm, seen in each.concurrent.items()
            ),
            *reasons(value for each in estimates for value in (each.value, each.interval)),
        ],
    )
