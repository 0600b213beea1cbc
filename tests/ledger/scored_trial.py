"""A trial of two scores, whose data at each review has exactly the z values that a test asks for."""

from datetime import date, timedelta

import numpy as np
from scipy import stats

from app.ledger.cautions.gathering import cautions_on
from app.rules.base.which_review import Occasion
from tests.support.reviews import OF, Reviewed, plan_with, subjects_of

POCOCK = {"method": "lan-demets-pocock"}
HARM = POCOCK | {"alpha": 0.05}
SCORE = {"label": "Score", "type": "continuous", "column": "y", "better": "higher"}
ENDPOINTS = {"y": SCORE | {"expected": {"difference": 0.3, "sd": 1}}, "w": SCORE | {"label": "Second", "column": "w"}}
THREE_ARMS = [{"name": "Control", "code": "C", "control": True}, {"name": "Low"}, {"name": "High"}]


def rule(endpoint="y", efficacy=OF, **fields):
    return {"type": "boundaries", "endpoint": endpoint, "efficacy": efficacy, **fields}


def zone(limits=(0.1, 0.9), maximum=1600, test="weighted"):
    return {
        "type": "promising-zone",
        "boundaries": "primary",
        "zone": limits,
        "target_power": 0.9,
        "maximum": maximum,
        "test": test,
    }


def order(*steps):
    """Each step is the name of a rule, or `w` for the second score without one."""
    steps = [{"endpoint": "w"} if step == "w" else {"rule": step} for step in steps]
    return [{"type": "testing-order", "at": "every", "steps": steps}]


def plan(primary=None, *, sizes=(200, 400), endpoints=ENDPOINTS, others=None, **sections):
    rules = {"primary": primary or rule()} | (others or {})
    return plan_with(sizes=sizes, **{"endpoints": endpoints, "rules": rules} | sections)


def scores(size, y, w=0.0, *, arms=("T",), sd=1.0):
    """Subjects for whom the t test of each score gives this z, or one z for each arm."""
    each = size // (len(arms) + 1)
    spread = stats.zscore(np.arange(each), ddof=1)

    def column(zs):
        shifts = stats.t.isf(stats.norm.sf(np.broadcast_to(zs, len(arms))), 2 * each - 2) * np.sqrt(2 / each)
        return sd * np.concatenate([spread + shift for shift in (0, *shifts)])

    return subjects_of({"arm": np.repeat(["C", *arms], each), "y": column(y), "w": column(w)})


class Held(Reviewed):
    """A review by its number, or by its tests if it is unscheduled, or by its occasion."""

    def __init__(self, plan, data, review, after=None, *, day=None, accepted=False, assumes=False, **told):
        if isinstance(review, int):
            review = Occasion.planned(plan, review, assumes_earlier_reviews=assumes)
        elif isinstance(review, list):
            review = Occasion.unscheduled(review)
        adaptations = [*after.open.adaptations, *(after.closed.proposals if accepted else [])] if after else []
        cutoff = date(2020, 1, 1) + timedelta(day) if day else None
        super().__init__(plan, data, occasion=review, after=after, adaptations=adaptations, cutoff=cutoff, **told)

    @property
    def steps(self):
        return [step.status for step in self.results.supporting.found[0].steps]

    def level(self, test):
        return self.state.level(self.state.drawn_on[test]).held

    def cautions(self, test="primary"):
        return " ".join(cautions_on(self.state, test))

    def warns(self, words, test="primary"):
        """Whether the ledger has this caution, and the first verdict of the report carries it and is not green."""
        said = " ".join(self.verdict.sentences)
        return words in self.cautions(test) and words in said and self.verdict.tone != "good"
