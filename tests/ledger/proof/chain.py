"""One drawn trial, and the things that people do to it. Each act takes its choices from `random`."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations

from app.language.problems import InvalidPlan
from app.plans.same_design import has_same_design
from app.rules.base.which_review import Occasion
from tests.ledger.proof.amendments import CLERICAL, draw_amendment
from tests.ledger.proof.direct import Refusal
from tests.ledger.proof.hypotheses import hypotheses_of, treatments_of
from tests.ledger.proof.plans import draw_plan, sometimes
from tests.ledger.proof.records import Request, Review, Version
from tests.ledger.proof.snapshots import Readings, Scores

FIRST_CUTOFF = date(2020, 1, 1)
_UNSCHEDULED_TESTS = (["efficacy", "futility", "harm"], ["efficacy"], ["harm"], ["futility"], ["safety"])
_TRIES = 5


class Chain:
    def __init__(self, random, product, tally=None):
        self.product, self.tally, self.story = product, Counter() if tally is None else tally, []
        self.versions, self.last, self.renamed = [], None, {}
        self.offered, self.is_taken_up, self.is_stopped, self.is_told_to_stop = [], False, False, False
        while not self.versions:
            self.versions = list(filter(None, [self._loaded(draw_plan(random))]))
        product.begin(self.version)
        self._tell("trial", self.version.text)

    @property
    def version(self):
        return self.versions[-1]

    @property
    def is_over(self):
        return self.last is not None and self.last.is_final

    def amend(self, random):
        for _ in range(_TRIES):
            edit, content = draw_amendment(random, self.version.content)
            renamed = self.renamed | (self._renamed_by(content) if edit in CLERICAL else {})
            amended = self._loaded(content, renamed)
            if amended and amended.plan != self.version.plan and not self._tests_one_claim_twice(amended):
                break
        else:
            return
        try:
            self.product.amend(self.versions, amended, self.last)
        except Refusal as refusal:
            self._tell("refused amendment", edit, refusal)
        else:
            self.versions.append(amended)
            self.renamed = renamed
            self._tell(f"amendment: {edit}", amended.text)

    def review(self, random):
        """Hold the next review, and return it unless it is refused."""
        occasion, last = self._draw_occasion(random), self.last
        if occasion.stopping_at:
            data, cutoff = last.request.data, last.request.cutoff
        else:
            data = self._draw_data(random, occasion)
            is_same_day = last and data is last.request.data and sometimes(random, 2)
            cutoff = last.request.cutoff + timedelta(0 if is_same_day else 30) if last else FIRST_CUTOFF
        since = self.versions.index(last.request.version) + 1 if last else 0
        earlier = tuple(self.versions[since:-1])
        request = Request(self.version, occasion, data, cutoff, last, earlier, self._adaptations(), self.is_stopped)
        review = self._hold("planned review" if occasion.number else occasion.name, request)
        if review and occasion.number:
            self.is_stopped = self.is_told_to_stop = False
        return review

    def correct(self, random):
        """Correct the last review, under the plan in force if that has the same design, and else under its own."""
        was = self.last.request
        version = self.version if has_same_design(was.version.plan, self.version.plan) else was.version
        earlier = was.earlier_versions
        if version is not was.version:
            between = self.versions[self.versions.index(was.version) : -1]
            earlier = tuple(each for each in between if has_same_design(each.plan, version.plan))
        days = 0 if was.occasion.stopping_at else random.choice([0, 0, -5])
        data = self._data(random, was.data.size - (12 if days else 0)) if not sometimes(random, 5) else was.data
        cutoff = was.cutoff + timedelta(days)
        request = replace(was, version=version, earlier_versions=earlier, data=data, cutoff=cutoff, corrects=self.last)
        return self._hold("correction", request)

    def recommend(self, random):
        """Let the board advise on the last review, and the sponsor answer. The latest accepted advice counts."""
        if self.is_over:
            return
        has_crossed = any(look.outcome not in (None, "continue") for look in self.last.state.reviews[-1].looks)
        stop = sometimes(random, 2 if has_crossed else 10)
        can_adapt = self.offered and (self.last.number or self.product.has_every_option)
        if not (stop or can_adapt or self.is_stopped):
            return
        adapts, is_accepted = bool(can_adapt) and not stop and not sometimes(random, 5), not sometimes(random, 5)
        self.product.recommend(adapts=adapts, stop=stop, is_accepted=is_accepted)
        self.is_told_to_stop = stop
        advice = "stop" if stop else f"{self.offered[0].kind} adaptation" if adapts else "going on"
        if is_accepted and can_adapt and self.is_taken_up and not adapts:
            self._tell("adaptation withdrawn")
        if is_accepted:
            self.is_stopped, self.is_taken_up = stop, adapts if can_adapt else self.is_taken_up
        self._tell(f"{advice} {'accepted' if is_accepted else 'declined'}")

    def _hold(self, act, request):
        said = request.occasion, request.cutoff, request.data, request.adaptations, f"stopped: {request.is_stopped}"
        self._tell(act, *said)
        try:
            results = self.product.hold(request)
        except Refusal as refusal:
            self._tell(f"refused {act}", refusal)
            return None
        self.last = Review(request, results, _as_restarted(request, results))
        if request.occasion.number:
            self.offered, self.is_taken_up = results.closed.proposals, False
        if request.corrects:
            self.is_told_to_stop = False
        return self.last

    def _adaptations(self):
        kept = self.last.state.adaptations if self.last else []
        others = [each for each in kept if not any(each.is_same_change(offer) for offer in self.offered)]
        own = [each for each in kept if each not in others] or self.offered
        return (*others, *(own if self.is_taken_up else ()))

    def _draw_occasion(self, random):
        plan, standing = self.version.plan, self.last.chain if self.last else []
        held = [review.number or 0 for review in standing] + [sum(bool(review.held) for review in plan.reviews)]
        has_rule = any(each.kind == "if-stopping" for each in self.version.hypotheses.values())
        if self.is_told_to_stop and has_rule and self.last.number:
            return Occasion.if_stopping(self.last.number)
        kind = random.choice(["next"] * 4 + ["unscheduled"] * 2 + ["skipping"] + ["final"] * 10 * self.is_stopped)
        if kind == "unscheduled":
            return Occasion.unscheduled(random.choice(_UNSCHEDULED_TESTS))
        skips = kind == "skipping" and (standing or self.product.has_every_option)
        number = len(plan.reviews) if kind == "final" else min(max(held) + (2 if skips else 1), len(plan.reviews))
        return Occasion.planned(plan, number, assumes_earlier_reviews=bool(skips and not standing))

    def _draw_data(self, random, occasion):
        reviews, had = self.version.content["reviews"], self.last.request.data if self.last else None
        kind = random.choice(["planned"] * 6 + ["short", "over", "full", "same", "same", "same count", "a few more"])
        if had and self.last.number is None and sometimes(random, 3):
            kind = "same"
        if had and self.is_stopped and sometimes(random, 2):
            kind = "a few more"
        if had and kind == "same":
            return had
        full = next((each.size for each in reversed(self._adaptations()) if each.replaces), reviews[-1]["subjects"])
        reached = had.size if had else max([60] + [each["subjects"] + 12 for each in reviews if "held" in each])
        if occasion.number is None:
            planned = reached + 48
        else:
            planned = full if occasion.number == len(reviews) else reviews[occasion.number - 1]["subjects"]
        sizes = {"short": 0.8 * planned, "over": 1.15 * planned, "full": full, "a few more": reached + 12}
        size = reached if had and kind == "same count" else max(sizes.get(kind, planned), reached + 12)
        return self._data(random, 6 * -(-int(size) // 6))

    def _data(self, random, size):
        plan = self.version.content
        can_adapt = {"zone", "promising_zone", "threshold_change"} & set(
            plan.get("rules") or plan.get("diagnostic", ())
        )
        is_promising = bool(can_adapt) and size < plan["enrolment"]["target"] and not sometimes(random, 4)
        if arms := treatments_of(plan):
            return Scores.drawn(random, size, arms, is_promising=is_promising)
        return Readings.drawn(random, size, is_promising=is_promising)

    def _loaded(self, content, renamed=None):
        hypotheses = {name: (renamed or {}).get(each, each) for name, each in hypotheses_of(content).items()}
        version = Version(content, hypotheses)
        try:
            return version.plan and version
        except InvalidPlan:
            return None

    def _renamed_by(self, content):
        return {each: self.version.hypotheses[name] for name, each in hypotheses_of(content).items()}

    def _tests_one_claim_twice(self, version):
        """Two designs for a claim that is yet untested may disagree by the plan's own choice, so none is drawn."""
        tested = {
            each
            for name, each in (self.last.hypotheses.items() if self.last else ())
            if self.last.account(name).has_tested_efficacy
        }
        pairs = combinations(version.hypotheses.values(), 2)
        return any(one.claim == other.claim and not (one == other and one in tested) for one, other in pairs)

    def _tell(self, act, *details):
        self.tally[act] += 1
        self.story.append(" | ".join(map(str, (act, *details))))


def _as_restarted(request, results):
    """Give a diagnostic trial's pairs the cohort and the thresholds of an accepted restart."""
    hypotheses = request.version.hypotheses
    restart = next((each for each in request.adaptations if each.kind == "restart"), None)
    if restart is None:
        return hypotheses
    offering = next(review for review in request.previous.chain if review.number == restart.review)
    best = {pair.name: pair.roc.best.threshold for pair in offering.results.closed.diagnostic.pairs}
    written = {name: each.threshold for name, each in offering.request.version.hypotheses.items()}
    return {
        name: replace(
            each,
            set_aside=offering.request.data.size,
            threshold=best[name] if written.get(name) == each.threshold else each.threshold,
        )
        for name, each in hypotheses.items()
    }
