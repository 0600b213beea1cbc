"""One sensitivity or specificity against its own bound, at the information that it has reached."""

from dataclasses import dataclass, replace

from app.analysis.diagnostic.results import Accuracy, Look, Projection, Test
from app.analysis.diagnostic.stage import RULE, Stage
from app.plans.diagnostic import AccuracyEndpoint, Measure
from app.stats.binary.one_rate import one_rate_statistic
from app.stats.estimable import NotEstimable
from app.stats.sequential.design import PlannedLook, Tested, has_grown
from app.stats.sequential.monitoring import Monitoring, UsedLook, monitor
from app.stats.sequential.promising import weighted_z

_WHO = {"sensitivity": "with", "specificity": "without"}


def judge_test(
    stage: Stage, endpoint: AccuracyEndpoint, measure: Measure, accuracy: Accuracy, *, efficacy: bool
) -> Test | NotEstimable:
    """A review at which the test cannot be judged is not one of its looks, and spends no alpha."""
    counts = accuracy.of(measure)
    statistic = one_rate_statistic(counts, null_rate=stage.section.goals_of(endpoint).of(measure), better="higher")
    if isinstance(statistic, NotEstimable):
        return NotEstimable(f"there are no subjects {_WHO[measure]} the condition")
    share = counts.n / accuracy.subjects
    if endpoint.prevalence is not None:
        share = endpoint.prevalence if measure == "sensitivity" else 1 - endpoint.prevalence
    claim = stage.section.claim(endpoint, measure, accuracy.threshold)
    judge = _Judge(stage, statistic.z, counts.n, stage.size * share, claim)
    past = stage.memory.looks.get(endpoint.name, {}).get(measure) or judge.looks_without_results()
    is_amended = bool(past) and past[-1].claim not in (None, claim)
    if is_amended and past[-1].used.final:
        return NotEstimable(
            f"“{past[-1].review}” had all the planned information, and spent all the alpha on a goal, threshold or "
            "definition that has since been amended"
        )
    if is_amended and past[-1].used.efficacy_z is not None and not has_grown(past[-1].used.information, counts.n):
        # Taking that look's place would use its alpha twice.
        return NotEstimable(
            f"no subject {_WHO[measure]} the condition is new since “{past[-1].review}” and the amendment"
        )
    past = [look if look.claim in (None, claim) else look.model_copy(update={"z": None}) for look in past]
    if past and past[-1].used.final:
        return Test(looks=past, is_carried=True)
    if stage.basis == "overrun":
        return judge.with_overrun(past, replaces_last=endpoint.name in stage.memory.stopped_on)
    if stage.is_final and not stage.is_increased and past and past[-1].used.information == counts.n:
        # The same subjects are no new look, so the final analysis takes the last one's place and spends what is left.
        past = past[:-1]
    if past and not has_grown(past[-1].used.information, counts.n):
        return NotEstimable(
            f"there are no more subjects {_WHO[measure]} the condition ({counts.n:,}) than at the last look "
            f"({past[-1].used.information:,.0f}); check that the snapshot and the key are complete"
        )
    if stage.is_increased and not stage.is_final:
        return NotEstimable("once the size has been raised, only the final analysis is a look")
    if not efficacy and not has_grown(counts.n, judge.maximum):
        return NotEstimable(
            f"the planned number {_WHO[measure]} the condition has been reached, so its one remaining test waits for "
            "a review of efficacy"
        )
    return judge.after_increase(past) if stage.is_increased and past else judge.ordinary(past, efficacy=efficacy)


@dataclass(frozen=True)
class _Judge:
    stage: Stage
    z: float
    information: int
    maximum: float
    claim: str

    def ordinary(self, past: list[Look], *, efficacy: bool) -> Test:
        later = self.stage.later_looks
        monitoring = self._monitor(past, self.information, later, efficacy=efficacy, final=self.stage.is_final)
        bounds, start = monitoring.boundaries.efficacy_z, monitoring.index + 1
        # The engine drops the planned looks that this one has overtaken, so the names are matched from the end.
        ahead = zip(reversed(later), monitoring.information[start:][::-1], bounds[start:][::-1], strict=False)
        return Test(
            looks=[*past, self._look(monitoring.used, final_bound=None if monitoring.final else bounds[-1])],
            ahead=[Projection(review=self.stage.reviews[n - 1].name, information=i, bound=b) for n, i, b in ahead][
                ::-1
            ],
        )

    def with_overrun(self, past: list[Look], *, replaces_last: bool) -> Test:
        """The level is what the spending rule allows at the new information, not all the alpha that is left.

        A pair that had not crossed keeps its last look: replacing it would give a second chance for nothing.
        """
        while past and past[-1].used.efficacy_z is None:
            # A look that tested no efficacy spent nothing, and is not the one to replace.
            past = past[:-1]
        if past and not has_grown(past[-1].used.information, self.information):
            return Test(looks=[*past[:-1], self._look(replace(past[-1].used, information=self.information))])
        kept = past[:-1] if replaces_last and past and past[-1].z is not None else past
        return Test(looks=[*kept, self._look(self._monitor(kept, self.information, {}, efficacy=True).used)])

    def after_increase(self, past: list[Look]) -> Test:
        """The final bound is the one planned before the increase, however large the trial has become."""
        interim, rule = past[-1], self.stage.section.promising_zone
        planned = interim.used.max_information
        used = UsedLook(
            information=self.information, efficacy_z=interim.final_bound, max_information=planned, final=True
        )
        z = self.z
        if rule and rule.test == "weighted" and interim.z is not None:
            z = weighted_z(
                interim_z=interim.z,
                interim_information=interim.used.information,
                final_z=self.z,
                final_information=self.information,
                planned_fraction=interim.used.information / planned,
            )
        return Test(looks=[*past, Look(review=self.stage.occasion.name, used=used, z=z, claim=self.claim)])

    def looks_without_results(self) -> list[Look]:
        """The earlier looks that the plan says were held elsewhere, or that the occasion assumes."""
        stage, looks = self.stage, list[Look]()
        for number, planned in stage.looks.items():
            review = stage.reviews[number - 1]
            subjects = review.held and review.held.information_of(RULE)
            information = self.maximum * (subjects / stage.size if subjects else planned.fraction)
            is_earlier = number < (stage.occasion.number or len(stage.reviews))
            last = looks[-1].used.information if looks else 0
            is_known = review.held or (stage.occasion.assumes_earlier_reviews and information < self.information)
            if is_earlier and is_known and last < information and stage.memory.restart is None:
                later = {n: look for n, look in stage.looks.items() if n > number}
                monitoring = self._monitor(looks, information, later, efficacy=planned.tests.efficacy)
                final_bound = monitoring.boundaries.efficacy_z[-1]
                looks.append(
                    Look(review=review.name, used=monitoring.used, final_bound=final_bound, is_assumed=not review.held)
                )
        return looks

    def _look(self, used: UsedLook, final_bound: float | None = None) -> Look:
        return Look(review=self.stage.occasion.name, used=used, z=self.z, final_bound=final_bound, claim=self.claim)

    def _monitor(
        self,
        past: list[Look],
        information: float,
        later: dict[int, PlannedLook],
        *,
        efficacy: bool,
        final: bool = False,
    ) -> Monitoring:
        return monitor(
            design=self.stage.section.design(self.stage.reviews),
            past=[look.used for look in past],
            information=information,
            max_information=self.maximum,
            remaining=list(later.values()),
            tests=Tested(efficacy=efficacy),
            final=final,
        )
