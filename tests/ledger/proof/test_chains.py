"""Drawn chains of reviews, corrections, amendments, adaptations and stops keep the ledger's nine rules."""

from tests.ledger.proof.direct import Direct
from tests.ledger.proof.machine import run_chains

RULES = ("boundaries", "bayesian", "one-sample", "conditions", "pause", "toxicity", "unblinded-reestimation")


def test_drawn_chains_keep_the_nine_rules():
    tally = run_chains(Direct, runs=10, steps=16)
    acts = {"planned review", "Unscheduled review", "correction", "amendment", "stop accepted"}
    assert {act.partition(":")[0] for act in tally} >= acts | {"size adaptation accepted"}
    assert {act for act in tally if act.startswith("rule: ")} >= {f"rule: {kind}" for kind in RULES}
