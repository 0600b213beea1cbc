"""The sentences on how a boundaries rule's last test is made, and on the outlook until then."""

from collections.abc import Iterator

from app.document.numbers import chance, percent, z_value
from app.ledger.adaptations import BOARD
from app.rules.base.report.reach import growth_in_doubt
from app.rules.base.report.words import has_ended
from app.rules.boundaries.report.given import is_in_the_mirror_triangle
from app.rules.boundaries.report.today import Today
from app.stats.sequential.inference import Inference
from app.stats.sequential.power import Outlook
from app.stats.sequential.rules import Stated


def how_it_ends(today: Today) -> Iterator[str]:
    if today.rule.efficacy is None:
        return
    result, is_short = today.result, today.result.is_final and today.look.is_short
    which = "final analysis" if has_ended(today.state) else "last look"
    if result.basis == "after-stop" and not today.rule.states_efficacy:
        if result.information < result.maximum:
            yield "The trial ended early, so this look spends only the alpha that is due at its information."
    elif is_short and result.basis != "overrun" and not today.account.sums_p_values:
        is_kept = result.basis == "adapted" or today.look.rule.for_engine() == Stated()
        does = "keeps its planned bound" if is_kept else "spends all the alpha left"
        yield f"This {which} is well short of the planned information, and still {does}."
    fixing = next((each for each in today.account.looks if each.fixed_test and each.fixed_test.is_weighted), None)
    if fixing and fixing.fixed_test and fixing.fixed_test.sum_below and result.basis == "adapted":
        limit = f"{fixing.fixed_test.sum_below:.4g}"
        yield f"The test asks that the two stages' p-values add up to at most {limit}, which sets the bound on z."
    elif fixing and result.basis == "adapted":
        if fixing.zone is None and not any(each.sized_from == fixing.test for each in today.plan.rules.values()):
            yield f"Another rule's result at “{fixing.review}” could change the size, so this test is weighted."
        if fixing.zone is None and fixing.z is not None:
            share = percent(fixing.information / fixing.used.max_information)
            yield f"The first stage, whose z was {z_value(fixing.z)}, weighs as {share} of the planned size."
        if is_short:
            lower = "weighted" if result.is_weighted else "ordinary"
            yield f"A short trial must pass both the weighted and the ordinary test. The {lower} z is the lower."
        if is_short and not result.is_weighted and isinstance(result.after_resizing, Inference):
            yield "The adjusted interval goes by the weighted test alone, and so can disagree with the verdict."
    if fixing and any(each.rule == BOARD and each.review == fixing.number for each in today.state.adaptations):
        yield "The board chose the size. This test allows for any size, so its type I error still holds."
    if result.reached_maximum:
        yield ("The planned information has been reached, so this look is the final one and spends all the alpha left.")


def outlook(today: Today) -> Iterator[str]:
    result, rule = today.result, today.rule
    is_open = result.outcome in ("continue", "futility") and not today.look.crosses
    if is_open and isinstance(result.outlook, Outlook) and not (rule.only_if_stopping or today.account.sums_p_values):
        yield (
            "If the present trend holds, the chance of crossing the efficacy bound later (conditional power) is "
            f"{chance(result.outlook.trend.probability)}."
        )
        yield from growth_in_doubt(result.doubted_growth)
    if result.outcome == "futility" and rule.futility and not result.is_final:
        if is_in_the_mirror_triangle(rule, result):
            return
        if today.look.is_binding:
            yield "The bound is binding: going on would raise the type I error."
        elif not rule.futility.binding:
            yield "The bound is not binding, so going on keeps the type I error."
    if result.outcome in ("futility", "harm") and len(today.plan.arms) > 2 and not result.is_final:
        is_factor = today.plan.treatment_of(rule).name in today.plan.factors
        ending = "stop giving this treatment" if is_factor else "drop its arm"
        yield (
            f"This concerns one comparison only. A recommendation to {ending} would tell the sponsor which "
            "bound it crossed, and nothing of the other treatments but that they go on."
        )
