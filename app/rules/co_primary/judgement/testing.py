"""One sensitivity or specificity: the look that it proposes to the ledger, and what is made of the answer."""

from collections.abc import Iterator
from dataclasses import replace

from app.endpoints.accuracy.fields import AccuracyEndpoint, AccuracyMeasure
from app.endpoints.base.evidence import Evidence
from app.ledger.drawing import Drawing
from app.ledger.proposals import Admitted, CarriedOver, ProposedLook, When
from app.rules.co_primary.design.schedule import pair_design
from app.rules.co_primary.judgement.memory import measure_look
from app.rules.co_primary.judgement.results import MeasureTest, Projection
from app.rules.co_primary.judgement.stage import Stage
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import Tested

_WHO = {"sensitivity": "with", "specificity": "without"}


def propose_look(
    stage: Stage,
    when: When,
    endpoint: AccuracyEndpoint,
    measure: AccuracyMeasure,
    evidence: Evidence,
    *,
    efficacy: bool,
) -> ProposedLook | NotEstimable:
    """Propose the look at an endpoint's sensitivity or specificity, or say why there is none.

    A review at which the test has no statistic is not one of its looks, and spends no alpha.
    """
    rate = evidence.estimates[measure]
    if isinstance(statistic := rate.statistic, NotEstimable):
        return NotEstimable(f"there are no subjects {_WHO[measure]} the condition")
    share = rate.subjects / sum(each.subjects for each in evidence.estimates.values())
    if endpoint.prevalence is not None:
        share = endpoint.prevalence if measure == "sensitivity" else 1 - endpoint.prevalence
    return ProposedLook(
        test=endpoint.name,
        part=measure,
        when=when,
        digest=rate.digest,
        information=rate.subjects,
        maximum=stage.size * share,
        counted=f"subjects {_WHO[measure]} the condition",
        tests=Tested(efficacy=efficacy),
        is_final=stage.is_final,
        is_short=stage.enrolled < stage.total,
        z=statistic.z,
        design=pair_design(stage.rule, stage.reviews),
        remaining=list(stage.later_looks.values()),
        overrun="solve-again",
    )


def unrecorded_looks(stage: Stage, today: ProposedLook) -> Iterator[ProposedLook]:
    """Propose the looks that were held elsewhere or must be assumed, before a test's first look here.

    Their information rests on the share of subjects with the condition, which is not known until then.
    """
    account, occasion = stage.state.drawn_on[today.test], stage.occasion
    if account.looks_of(today.part) or account.is_late or stage.state.restart:
        return
    first, last = next(iter(stage.state.reviews), occasion), 0.0
    assumed_before = (first.number or len(stage.reviews)) if first.assumes_earlier_reviews else 0
    for number, planned in stage.looks.items():
        review = stage.reviews[number - 1]
        subjects = review.held and review.held.information_of(stage.name)
        information = today.maximum * (subjects / stage.size if subjects else planned.fraction)
        if (review.held or (number < assumed_before and information < today.information)) and last < information:
            last = information
            yield replace(
                today,
                when=When(review.name, number),
                source="held-elsewhere" if review.held else "assumed",
                digest=None,
                information=information,
                tests=planned.tests,
                is_final=False,
                z=None,
                remaining=[look for later, look in stage.looks.items() if later > number],
            )


def measure_test(stage: Stage, drawing: Drawing, claim: str) -> MeasureTest | NotEstimable:
    admission, monitoring = drawing.admission, drawing.monitoring
    looks = [measure_look(look, claim) for look in drawing.looks]
    if isinstance(admission, CarriedOver):
        return MeasureTest(looks=looks, is_carried=True)
    if not isinstance(admission, Admitted):
        return NotEstimable(admission.reason)
    assert monitoring is not None
    if stage.is_final:
        return MeasureTest(looks=looks)
    start = monitoring.index + 1
    projected = list(zip(monitoring.information[start:], monitoring.boundaries.efficacy_z[start:], strict=True))
    # The engine drops the planned looks that this one has overtaken, so the names are matched from the end.
    numbers = list(stage.later_looks)[-len(projected) :] if projected else []
    ahead = [
        Projection(review=stage.reviews[number - 1].name, information=information, bound=bound)
        for number, (information, bound) in zip(numbers, projected, strict=True)
    ]
    return MeasureTest(looks=looks, ahead=ahead)
