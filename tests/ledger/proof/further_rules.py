"""The rules that spend no alpha, drawn beside the others, and what must hold of them at every review."""

from scipy.stats import binom

from tests.ledger.proof.results import carries_harm_over

STAGES = [
    {"subjects": 40, "futility": 17, "efficacy": 29},
    {"subjects": 80, "futility": 38},
    {"subjects": 110, "efficacy": 65},
]
_RESPONSE = {"type": "binary", "column": "b"}
_EVENTS = {"label": "Bleeding", "endpoint": "bleeding"}


def with_further_rules(random, plan):
    arm = plan["arms"][1]["name"]
    plan["endpoints"] |= {
        "bleeding": _RESPONSE | {"label": "Bleeding", "better": "lower"},
        "remission": _RESPONSE | {"label": "Remission", "better": "higher"},
    }
    on_scores = [{"endpoint": name, "treatment": arm, "z": {"below": 1.3}} for name in "yw"]
    plan["rules"] |= {
        "watch": {
            "type": "boundaries",
            "endpoint": "bleeding",
            "treatment": arm,
            "harm": {"method": "stated", "z": -2},
        },
        "pause": {"type": "pause", "events": _EVENTS, "arms": arm, "at_least": 70},
        "toxicity": {
            "type": "toxicity",
            "events": _EVENTS,
            "arms": arm,
            "rate": 0.5,
            "method": "bayesian",
            "above": 0.99,
        },
        "joint": {
            "type": "conditions",
            "label": "Both scores",
            "advice": "futility",
            random.choice(["all", "any"]): on_scores,
        },
    }
    if random.choice([False, True]):
        plan["rules"]["stages"] = {"type": "one-sample", "endpoint": "remission", "null_rate": 0.5, "stages": STAGES}
    return plan


def rules_that_are_met_are_on_record(review):
    """Each is judged from this review's own data, and the ledger has those of the reviews that stand, and no others."""
    if "pause" not in review.plan.get("rules", ()):
        return
    assert [{met.rule for met in each.rules_met} for each in review.state.reviews] == list(map(_met_at, review.chain))


def a_watch_is_judged_and_never_claims(review):
    if "watch" not in review.plan.get("rules", ()):
        return
    account, occasion = review.account("watch"), review.request.occasion
    assert not (account.rejection or account.has_tested_efficacy or account.spent)
    if "harm" in occasion.tests and not occasion.stopping_at:
        result = review.results.closed.boundaries["watch"]
        assert result.current.bounds.harm.z == -2
        stands = result.basis == "overrun" or (result.z > -2 and carries_harm_over(review, "watch"))
        assert (result.outcome == "harm") == (result.z <= -2) or stands


def each_stage_is_judged_once_and_keeps_its_error(review):
    if "stages" not in review.plan.get("rules", ()):
        return
    account = review.account("stages")
    judged = [each for look in account.looks for each in look.stages]
    sizes = [each.stage.n for each in judged]
    assert sizes == sorted(set(sizes))
    assert bool(account.rejection) == any(each.successes >= (each.stage.efficacy or 999) for each in judged)
    before = review.request.previous
    earlier = [each for look in before.account("stages").looks for each in look.stages] if before else []
    assert judged[: len(earlier)] == earlier
    assert (
        _error([vars(each.stage) for each in judged])
        <= _error([each | {"n": each["subjects"]} for each in STAGES]) + 1e-12
    )


def _error(stages):
    going, error, size = {0: 1.0}, 0.0, 0
    for stage in stages:
        added, reached = binom.pmf(range(stage["n"] - size + 1), stage["n"] - size, 0.5), {}
        for count, chance in going.items():
            for more, share in enumerate(added):
                reached[count + more] = reached.get(count + more, 0) + chance * share
        lowest, highest = stage.get("futility") or -1, stage.get("efficacy") or 999
        error += sum(chance for count, chance in reached.items() if count >= highest)
        going, size = {count: chance for count, chance in reached.items() if lowest < count < highest}, stage["n"]
    return error


def _met_at(review):
    data, occasion, joint = review.request.data, review.request.occasion, review.plan["rules"]["joint"]
    events, n = data.events_on(data.arms[0])
    # The chance that a rate with a flat prior exceeds a half is that of so few heads in one more toss than subjects.
    met = {"pause": events >= 70, "toxicity": binom.cdf(events, n + 1, 0.5) >= 0.99}
    if "futility" in occasion.tests and not (review.is_final or occasion.stopping_at):
        scores = [review.plan["endpoints"][name] for name in "yw"]
        signs = [1 if each["better"] == "higher" else -1 for each in scores]
        zs = [
            sign * data.z_values[each["column"].removesuffix("_renamed"), data.arms[0]]
            for sign, each in zip(signs, scores, strict=True)
        ]
        met["joint"] = (all if "all" in joint else any)(z < 1.3 for z in zs)
    return {name for name, is_met in met.items() if is_met}


FURTHER_CHECKS = (
    rules_that_are_met_are_on_record,
    a_watch_is_judged_and_never_claims,
    each_stage_is_judged_once_and_keeps_its_error,
)
