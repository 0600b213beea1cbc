"""What a chain remembers of its plans and reviews, apart from the ledger."""

import json
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from app.analysis.results import Results
from app.ledger.adaptations import Adaptation
from app.ledger.folding import fold
from app.plans.loading import load_plan
from app.reports.closed_report import closed_report
from app.rules.base.which_review import Occasion
from tests.ledger.proof.hypotheses import Hypothesis
from tests.ledger.proof.snapshots import Readings, Scores


@dataclass(frozen=True, eq=False)
class Version:
    content: dict
    hypotheses: dict[str, Hypothesis]
    """By the name of each test. After a clerical change they are the ones from before it."""

    @cached_property
    def text(self):
        return json.dumps(self.content)

    @cached_property
    def plan(self):
        return load_plan("plan.json", self.text)


@dataclass(frozen=True)
class Request:
    """All that is told to the product when it is asked for a review."""

    version: Version
    occasion: Occasion
    data: Scores | Readings
    cutoff: date
    previous: "Review | None" = None
    earlier_versions: tuple[Version, ...] = ()
    """Those that came and went since the previous review."""
    adaptations: tuple[Adaptation, ...] = ()
    is_stopped: bool = False
    corrects: "Review | None" = None


@dataclass(frozen=True, eq=False)
class Review:
    request: Request
    results: Results
    hypotheses: dict[str, Hypothesis] = field(default_factory=dict)
    """Those of its version, as any restart has changed them."""

    @property
    def chain(self):
        """List the reviews that stand, up to this one."""
        return [*(self.request.previous.chain if self.request.previous else ()), self]

    @property
    def plan(self):
        return self.request.version.content

    @property
    def number(self):
        return self.request.occasion.number

    @property
    def is_final(self):
        return self.number == len(self.plan["reviews"])

    @property
    def is_amended(self):
        requests = [each.request for each in self.chain]
        return any(each.earlier_versions or each.version is not self.request.version for each in requests)

    @cached_property
    def state(self):
        """Fold the events that the results carry. The checks take records from this, and never a decision."""
        return fold(self.results.ledger)

    @cached_property
    def report(self):
        return closed_report(self.request.version.plan, self.results)

    def account(self, name):
        return self.state.drawn_on[name]

    def new_looks(self, name):
        """List the looks that this review took itself."""
        place = len(self.chain) - 1
        return [look for look in self.account(name).looks if look.position == place and look.source == "analysed"]

    @cached_property
    def rejected(self):
        """Give the claims that have been made by now, under any plan."""
        today = {each.claim for name, each in self.hypotheses.items() if self.account(name).rejection}
        return today | (self.request.previous.rejected if self.request.previous else set())
