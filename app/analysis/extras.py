"""Extra analyses, run on a review whose results are already final. So they change no verdict, and spend no alpha."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.analysis.allocation import implied_key
from app.analysis.closed_analysis import ClosedReview
from app.analysis.extra_results import ExtraResults
from app.analysis.history.carried import ledger_of
from app.analysis.judging import JudgedRules
from app.analysis.masking import with_letters
from app.analysis.results import Results
from app.analysis.shown import Shown
from app.analysis.study_data import StudyData
from app.analysis.supporting.results import SupportingResults
from app.analysis.supporting.review import analyse_supporting
from app.intake.key import Key
from app.intake.snapshot import Intake
from app.language.analyses import Variable
from app.language.conditions import columns_of
from app.plans.analyses.describing import DescriptionAnalysis
from app.plans.analyses.timing import needs_efficacy_shown
from app.plans.extras import Extra, extended
from app.plans.plan import Plan
from app.rules.open import shows_efficacy
from app.rules.resizing import adapted


@dataclass(frozen=True)
class ExtraData:
    extra: Extra
    intake: Intake | None
    """The snapshot as the extended plan reads it, or None if it cannot."""
    problems: Sequence[str] = ()


def analyse_extras(
    plan: Plan,
    results: Results,
    key: Key | None,
    extras: Sequence[ExtraData],
    *,
    control_is_a: bool,
    is_dry: bool = False,
) -> list[ExtraResults]:
    """Run extra analyses under the mask and the bounds of a review. `plan` is as written.

    `key` is needed only if the trial has one, and one of them could read the snapshot.
    """
    # A reason may quote the data. No board reads a dry run.
    tells_why = is_dry or not results.hides_arms
    return [
        _analysed(plan, results, key, each.extra, each.intake, control_is_a=control_is_a)
        if each.intake
        else ExtraResults(name=each.extra.name, problems=list(each.problems) if tells_why else [])
        for each in extras
    ]


def _analysed(
    plan: Plan, results: Results, key: Key | None, extra: Extra, intake: Intake, *, control_is_a: bool
) -> ExtraResults:
    added, occasion = extended(plan, extra), results.open.occasion
    assert key is not None or not plan.needs_a_key
    key = key.spelt_as(intake.data.subjects.index) if key and plan.needs_a_key else implied_key(plan, intake.data)
    shown = Shown(added.plan, intake.data, key)
    own, probe = set(range(len(added.analyses))), _probe(plan, added.plan)
    if results.hides_arms:
        # A column that one of the plan's populations reads is open, and so harmless. That is not true of an extra's.
        is_telling = probe and 0 in with_letters(Shown(probe, shown.data, shown.key), control_is_a=True).withheld
        shown = with_letters(shown, control_is_a=control_is_a)
        withheld = own if is_telling else own & shown.withheld
    else:
        withheld = set()
    is_too_early = (
        probe is not None
        and not shows_efficacy(plan, occasion.tests, occasion.number)
        and needs_efficacy_shown(probe, probe.analyses[0])
    )
    run = own - withheld if not is_too_early else set()
    found = analyse_supporting(_as_judged(plan, results, shown), set(range(len(added.plan.analyses))) - run)
    return ExtraResults(
        name=extra.name,
        definition=added.definition,
        supporting=SupportingResults(
            found=found.found, withheld=[place for place in found.withheld if place in withheld and not is_too_early]
        ),
        findings=[] if results.hides_arms else [each for each in intake.findings if each not in results.findings],
    )


def _probe(plan: Plan, whole: Plan) -> Plan | None:
    """Return a plan whose first analysis is a table of all that the extra's populations read, if they read anything.

    An analysis in a population tells as much as that table would, so it is shown only where the table could be.
    """
    columns = columns_of(*(each.where for name, each in whole.populations.items() if name not in plan.populations))
    if not columns:
        return None
    variables = tuple(Variable(column=column) for column in columns)
    table = DescriptionAnalysis(type="description", title="Populations", columns=variables)
    return whole.model_copy(update={"populations": plan.populations, "analyses": (table, *plan.analyses)})


def _as_judged(plan: Plan, results: Results, shown: Shown) -> ClosedReview:
    """Set the extra's data beside the review's stored verdicts, so that nothing is judged a second time."""
    ledger, occasion = ledger_of(results, plan), results.open.occasion
    is_last = occasion.number == len(plan.reviews) or occasion.stopping_at is not None
    sized = adapted(shown.plan, results.open.adaptations)
    study = StudyData(sized, shown.data, shown.key, occasion, ledger.state.restart)
    rules = JudgedRules(results=results.closed, proposals=[], ledger=ledger, is_last=is_last, endings={})
    return ClosedReview(results.closed, study, rules)
