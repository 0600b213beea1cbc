"""Reviews whose z values are given, from which a simulation takes the product's bounds."""

from datetime import timedelta

from app.rules.base.which_review import Occasion
from tests.ledger.proof.chain import FIRST_CUTOFF
from tests.ledger.proof.direct import analysed
from tests.ledger.proof.hypotheses import hypotheses_of
from tests.ledger.proof.plans import base_plan
from tests.ledger.proof.records import Request, Review, Version
from tests.ledger.proof.snapshots import Scores


def version_of(sizes, scores, **sections):
    """Make a plan with only these scores, since every endpoint takes time to analyse."""
    content = base_plan(sizes, **sections)
    content["endpoints"] = {name: content["endpoints"][name] for name in scores}
    return Version(content, hypotheses_of(content))


def held(version, number, z_values, previous=None, *, size=None, **told):
    """Hold a planned review, at its planned size unless another is given. `z_values` are by score."""
    size = size or version.content["reviews"][number - 1]["subjects"]
    data = Scores(size, ("Low",), {(score, "Low"): z for score, z in z_values.items()})
    occasion, cutoff = Occasion.planned(version.plan, number), FIRST_CUTOFF + timedelta(number)
    request = Request(version, occasion, data, cutoff, previous, **told)
    return Review(request, analysed(request), version.hypotheses)
