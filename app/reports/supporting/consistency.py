"""Subgroups, sites and covariates."""

from collections.abc import Iterator

from app.analysis.lists import names
from app.analysis.supporting.effects import Panel
from app.analysis.supporting.results import EffectsFound, PoolabilityFound, Pooling, Screen, ScreeningFound
from app.document.answers import AnalysisSection, RobustnessAnswer
from app.document.blocks import Block, Column, Details, Row, Table, row, words
from app.document.numbers import because, counted, listed, p_equals, p_value, reasons, significant, whole, with_interval
from app.endpoints.open import scale_for
from app.plans.analyses.comparing import PoolabilityAnalysis, ScreeningAnalysis, SubgroupsAnalysis
from app.plans.plan import Plan
from app.reports.lists.outcomes import in_brief
from app.reports.supporting.effects import comparison_label, effect_scale, effects_table, entries, named_estimate
from app.reports.supporting.forests import forests
from app.reports.supporting.robustness import robustness
from app.reports.supporting.sensitivity import checked_table, posterior_rates
from app.stats.estimable import NotEstimable
from app.stats.jackknife import JACKKNIFE_F
from app.stats.regression.table import Regression, Term
from app.stats.significance import COCHRAN, Significance, p_of

_UNADJUSTED = (
    "That test and the test of interaction leave out the endpoint's covariates and strata. "
    "Only the effects are adjusted."
)


def _subject(plan: Plan, panel: Panel) -> str:
    assert panel.main is not None
    return comparison_label(plan, panel.endpoint, panel.main.arm)


def _interaction(plan: Plan, panel: Panel, test: Significance) -> str:
    """Name the test of interaction and its scale, since an effect can be even on one scale and not on another."""
    assert panel.main is not None
    modelled = scale_for(plan.all_endpoints[panel.endpoint].modelled_measure)
    scale = effect_scale(panel.main) if test.method in (COCHRAN, JACKKNIFE_F) else modelled
    return f"Interaction: {test.method}, on the scale of the {scale.name.lower()}."


def _table(plan: Plan, panel: Panel, *notes: str) -> Table:
    tests = [test for group in panel.groups for test in group.interactions.values()]
    methods = [_interaction(plan, panel, test) for test in tests if not isinstance(test, NotEstimable)]
    own = [f"{group.label}: {note}" for group in panel.groups for note in group.notes]
    title = f"{_subject(plan, panel)} ({panel.population})"
    return effects_table(plan, title, list(entries(panel)), [*notes, *methods, *own, *reasons(tests)])


def subgroups(plan: Plan, analysis: SubgroupsAnalysis, found: EffectsFound) -> AnalysisSection:
    def blocks() -> Iterator[Block]:
        for panel in found.panels:
            figures = list(forests(plan, panel, f"{_subject(plan, panel)}, by subgroup"))
            tables = [
                _with_counts(plan, analysis, panel, _table(plan, panel)),
                *posterior_rates(plan, list(entries(panel))),
            ]
            is_first = panel.endpoint == analysis.endpoint[0]
            yield from figures if is_first else ()
            summary = _subject(plan, panel) if len(found.panels) > 1 else "the figures"
            yield Details(summary=summary, blocks=[*tables] if is_first else [*figures, *tables])

    return AnalysisSection("Subgroups", blocks, [_across(plan, panel, analysis.alpha) for panel in found.panels])


def _with_counts(plan: Plan, analysis: SubgroupsAnalysis, panel: Panel, table: Table) -> Table:
    """Declare each subgroup's counts. Where an arm joined or closed, its controls are not all of the roster's."""
    if plan.arm_changes:
        return table
    everyone = names.analysis(plan, analysis, panel.endpoint)
    groups = {id(panel.main): everyone} | {
        id(effect): everyone.flagged(names.group(f"{group.label}: {effect.label}"))
        for group in panel.groups
        for effect in group.effects
    }
    arms = {place: table.columns[place].name for place in (1, 2)}
    rows = [
        line if isinstance(entry, str) or id(entry[0]) not in groups else in_brief(line, arms, groups[id(entry[0])])
        for entry, line in zip(entries(panel), table.rows, strict=True)
    ]
    return table.model_copy(update={"rows": rows})


def _across(plan: Plan, panel: Panel, alpha: float) -> RobustnessAnswer:
    tests = [
        (f"{group.label}: {name}" if name else group.label, p_of(test))
        for group in panel.groups
        for name, test in group.interactions.items()
    ]
    done = [(name, p) for name, p in tests if not isinstance(p, NotEstimable)]
    differing = [f"“{name}” ({p_equals(p)})" for name, p in done if p <= alpha]
    untested = [f"“{name}”" for name, p in tests if isinstance(p, NotEstimable)]
    subject, rest = _subject(plan, panel), f" No test is possible for {listed(untested)}." if untested else ""
    if differing:
        luck = (
            f" Of {len(done)} tests, chance alone would flag {significant(len(done) * alpha, 2)} on average."
            if len(done) > 1
            else ""
        )
        return RobustnessAnswer(
            panel.endpoint, "in doubt", f"{subject}: the effect may differ by {listed(differing)}.{luck}{rest}"
        )
    if not done:
        return RobustnessAnswer(panel.endpoint, "not judged", f"{subject}: the subgroups cannot be compared.")
    least = p_equals(min(p for _, p in done))
    text = f"{subject}: no sign that the effect differs between subgroups (smallest interaction {least})."
    return RobustnessAnswer(panel.endpoint, "holds", text + rest)


def poolability(plan: Plan, analysis: PoolabilityAnalysis, found: PoolabilityFound) -> AnalysisSection:
    def blocks() -> Iterator[Block]:
        for part in found.parts:
            group = part.panel.groups[0]
            merged = [f"{each.name} is {listed(each.sites)}." for each in part.tests.groups if len(each.sites) > 1]
            level = f"Whether the outcome itself differs between them: {p_equals(p_of(part.tests.site_effect))}."
            unadjusted = [_UNADJUSTED] if plan.all_endpoints[part.panel.endpoint].adjusted_for() else []
            figures = forests(plan, part.panel, f"{_subject(plan, part.panel)}, by {group.label.lower()}")
            yield Details(
                summary=_subject(plan, part.panel),
                blocks=[*figures, _table(plan, part.panel, level, *unadjusted, *merged), *_explanation(part)],
            )

    label = found.parts[0].panel.groups[0].label.lower()
    return AnalysisSection(
        f"Poolability by {label}", blocks, [_poolable(plan, part, analysis.alpha) for part in found.parts]
    )


def _poolable(plan: Plan, part: Pooling, alpha: float) -> RobustnessAnswer:
    panel, tests, group = part.panel, part.tests, part.panel.groups[0]
    subject, by = _subject(plan, panel), group.label.lower()
    if isinstance(tests.interaction, NotEstimable):
        return RobustnessAnswer(
            panel.endpoint, "not judged", f"{subject}: pooling cannot be tested, because {because(tests.interaction)}."
        )
    test = f"interaction {p_equals(tests.interaction.p)}, against the plan's {alpha:g}"
    if tests.poolable:
        return RobustnessAnswer(
            panel.endpoint,
            "holds",
            f"{subject}: no sign that the effect differs by {by} ({test}), so the results may be pooled.",
        )
    sentences = [f"{subject}: the effect may differ by {by} ({test})."]
    if group.adjusted:
        sentences.append(f"Adjusted for it: {named_estimate(group.adjusted).lower()}.")
    if (why := tests.explanation) and not why.adjusted_for:
        sentences.append("No listed factor goes with the outcome.")
    elif why and isinstance(why.poolable, bool):
        verb = "explains" if why.poolable else "does not explain"
        sentences.append(
            f"Allowing for {listed(why.adjusted_for)} {verb} the difference ({p_equals(p_of(why.interaction))})."
        )
    return RobustnessAnswer(panel.endpoint, "in doubt", " ".join(sentences))


def _explanation(part: Pooling) -> Iterator[Table]:
    if why := part.tests.explanation:
        rows = [
            row(each.name, p_value(p_of(each.test)), "Yes" if each.name in why.adjusted_for else "No")
            for each in why.associations
        ]
        notes = reasons(each.test for each in why.associations)
        yield Table(
            title=f"Each factor against the outcome ({part.panel.population})",
            columns=[words("Factor"), Column(name="p"), words("Adjusted for")],
            rows=rows,
            notes=notes,
        )
        yield _model("The model with the interaction", part.panel, why.model)


def screening(plan: Plan, analysis: ScreeningAnalysis, found: ScreeningFound) -> AnalysisSection:
    def blocks() -> Iterator[Block]:
        for part in found.parts:
            models = {"All that entered": part.screening.full, "The final model": part.screening.final}
            if part.screening.entered == part.screening.kept:
                del models["All that entered"]
            tables = [
                checked_table(plan, part.panel),
                _candidates(analysis, part),
                *(_model(title, part.panel, model) for title, model in models.items()),
            ]
            yield Details(summary=_subject(plan, part.panel), blocks=[*tables])

    return AnalysisSection(
        "Adjusting for covariates", blocks, [_screened(plan, analysis, part) for part in found.parts]
    )


def _screened(plan: Plan, analysis: ScreeningAnalysis, part: Screen) -> RobustnessAnswer:
    answer, found = robustness(plan, part.panel), part.screening
    candidates = counted(len(found.candidates), "candidate")
    kept = f"Of {candidates}, the final model keeps {listed(found.kept) if found.kept else 'none'}."
    tests = {each.term.name: p_of(each.interaction) for each in found.candidates if each.interaction}
    differing = [
        f"{name} ({p_equals(p)})" for name, p in tests.items() if isinstance(p, float) and p <= analysis.interaction
    ]
    varies = f" The effect may vary with {listed(differing)}." if differing else ""
    return RobustnessAnswer(
        answer.endpoint, "in doubt" if differing else answer.finding, f"{answer.text} {kept}{varies}"
    )


def _candidates(analysis: ScreeningAnalysis, part: Screen) -> Table:
    rows, found = [], part.screening
    for each in found.candidates:
        first, *others = _term_rows(each.term)
        interaction = p_value(p_of(each.interaction)) if each.interaction else ""
        rows += [
            row(*first.cells, whole(each.subjects), interaction),
            *(row(*r.cells, "", "", style="nested") for r in others),
        ]
    notes = [
        f"A candidate enters with p at most {analysis.enter:g}, and stays with p at most {analysis.stay:g}.",
        *found.notes,
    ]
    notes += [f"{each.term.name}: {note}" for each in found.candidates for note in each.notes]
    return Table(
        title=f"Each candidate beside treatment ({part.panel.population})",
        columns=[*_model_columns(found.final), Column(name="Subjects"), Column(name="Interaction p")],
        rows=rows,
        notes=[*notes, *_reasons([each.term for each in found.candidates])],
    )


def _model(title: str, panel: Panel, model: Regression) -> Table:
    return Table(
        title=f"{title} ({panel.population}; N = {model.subjects:,})",
        columns=_model_columns(model),
        rows=[line for term in model.terms for line in _term_rows(term)],
        notes=[f"{model.method}.", *model.notes, *_reasons(list(model.terms))],
    )


def _model_columns(model: Regression) -> list[Column]:
    effect = Column(name=scale_for(model.measure).name, note="95% interval; per unit for a number")
    return [words("Term"), Column(name="Coefficient"), effect, Column(name="p", note="for the whole term")]


def _term_rows(term: Term) -> list[Row]:
    name, p = term.name[:1].upper() + term.name[1:], p_value(p_of(term.test))
    cells = [
        (each.level, significant(each.beta), with_interval(each.effect, significant)) for each in term.coefficients
    ]
    if len(cells) == 1 and cells[0][0] is None:
        return [row(name, *cells[0][1:], p)]
    against = f", against {term.reference}" if term.reference else ""
    return [
        row(name + against, "", "", p),
        *(row(level or "", *values, "", style="nested") for level, *values in cells),
    ]


def _reasons(terms: list[Term]) -> list[str]:
    return reasons(value for term in terms for value in (term.test, *(each.beta for each in term.coefficients)))
