"""The state machine that draws chains, and holds every review in them to the nine rules."""

import os
from collections import Counter
from random import Random

from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.ledger.proof.chain import Chain
from tests.ledger.proof.further_rules import FURTHER_CHECKS
from tests.ledger.proof.nine_rules import CHECKS
from tests.ledger.proof.plans import sometimes

EFFORT = int(os.environ.get("INTERLOCK_LEDGER_EFFORT", "1"))
"""How many times the usual number of chains to draw."""

# Left to choose each detail, Hypothesis spends most of a small budget on near copies of the simplest trial.
_SEEDS = st.integers(0, 2**32)


class Trials(RuleBasedStateMachine):
    """Each rule ends in a review, and begins a new trial if the last is over, so that no step is wasted."""

    def __init__(self, new_product, tally):
        super().__init__()
        self.new_product, self.tally = new_product, tally
        self.chain, self.unchecked, self.seeds = None, None, []

    @rule(seed=_SEEDS)
    def review(self, seed):
        random = self._go_on(seed)
        self._held(random, self.chain.review(random))

    @rule(seed=_SEEDS)
    def amend_and_review(self, seed):
        random = self._go_on(seed)
        if self.chain.last or sometimes(random, 4):
            for _ in range(random.choice([1, 1, 2])):
                self.chain.amend(random)
        self._held(random, self.chain.review(random))

    @rule(seed=_SEEDS)
    def perhaps_correct(self, seed):
        random = self._random(seed)
        if not (self.chain and self.chain.last and sometimes(random, 3)):
            self.amend_and_review(seed)
            return
        if sometimes(random, 3):
            self.chain.amend(random)
        self._held(random, self.chain.correct(random))

    @invariant()
    def the_nine_rules_hold(self):
        review, self.unchecked = self.unchecked, None
        for check in CHECKS + FURTHER_CHECKS if review else ():
            check(review)

    def teardown(self):
        note("\n".join(self.chain.story if self.chain else ()))

    def _random(self, seed):
        """Hypothesis likes to repeat a value, so each seed is joined to those before it."""
        self.seeds.append(seed)
        return Random(str(self.seeds))

    def _go_on(self, seed):
        random = self._random(seed)
        if self.chain is None or self.chain.is_over:
            self.chain = Chain(random, self.new_product(), self.tally)
        return random

    def _held(self, random, review):
        self.unchecked = review
        if review:
            self.tally["reviews checked"] += 1
            self.tally.update({f"rule: {rule['type']}" for rule in review.plan.get("rules", {}).values()})
            self.chain.recommend(random)


def run_chains(new_product, *, runs, steps):
    """Return how often each act was drawn. A failure is not shrunk, as its chain is short and is printed whole."""
    tally = Counter()
    chosen = settings(
        max_examples=runs * EFFORT,
        stateful_step_count=steps,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Trials(new_product, tally), settings=chosen)
    print(*(f"{count:6} {act}" for act, count in sorted(tally.items())), sep="\n")
    return tally
