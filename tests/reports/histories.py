"""Chains of reviews that end in each kind of verdict. The tests of the report and of the R script share them."""

from functools import cache

from tests.ledger.scored_trial import ENDPOINTS, HARM, POCOCK, Held, order, plan, rule, scores, zone

THREE = (100, 200, 400)
FUTILITY = {"method": "hwang-shih-decani", "gamma": -2}


def graph(first=0.8, second=None):
    weights = {"primary": first, "second": round(1 - first, 9)}
    families = {"both": {"weights": weights, "transitions": {"primary": {"second": 1}, "second": {"primary": 1}}}}
    return plan(others={"second": second or rule("w", POCOCK)}, families=families)


def chain(*reviews, **last):
    """Hold reviews, each given as its plan, its data and its number or tests. `last` is told to the last of them."""
    held = None
    for place, review in enumerate(reviews, start=1):
        held = Held(*review, held, day=place, **(last if place == len(reviews) else {}))
    return held


def two(one_plan, first, second, **last):
    return chain((one_plan, scores(*first), 1), (one_plan, scores(*second), 2), **last)


def amended(before, after, first=(200, 1, 1), second=(400, 2.5, 2.5)):
    return chain((before, scores(*first), 1), (after, scores(*second), 2))


def corrected():
    first = Held(plan(), scores(200, 1), 1, day=9)
    return Held(plan(), scores(180, 3.5), 1, day=8, corrected=first.results)


def zoned(second):
    return two(plan(others={"second": rule("w"), "zone": zone()}), (200, 1.2, 1), second, accepted=True)


EARLY = graph(second=rule("w", POCOCK, looks={"Review 1": 200}))
BINDING = plan(rule(futility=FUTILITY | {"binding": True}), analyses=order("primary", "w"))
CHECKED = plan(analyses=[{"type": "comparison", "endpoint": "y", "method": "ranks"}, *order("primary")])
WATCHED = plan(rule(harm=HARM))
RENAMED = {
    "endpoints": ENDPOINTS | {"y": ENDPOINTS["y"] | {"column": "w"}},
    "clerical": {"y": "The column was renamed"},
}

CHAINS = {
    "alpha passes": lambda: two(graph(), (200, 1, 1), (400, 3, 2.1)),
    "alpha reaches an earlier z": lambda: two(graph(), (200, 1, 2.5), (400, 3, 1)),
    "own last look": lambda: chain((EARLY, scores(200, 1, 2.1), 1)),
    "no look today": lambda: two(EARLY, (200, 1, 2.1), (400, 3, 0)),
    "unfunded": lambda: chain((graph(1, rule("w", POCOCK, harm=HARM)), scores(200, 1, 5), 1)),
    "short today": lambda: two(CHECKED, (200, 3.5), (400, 1)),
    "overrun": lambda: two(plan(), (200, 3.1), (220, 2.8), is_stopped=True),
    "overrun after futility": lambda: two(plan(rule(futility=FUTILITY)), (200, -1), (260, 3.2), is_stopped=True),
    "harm untested at the stop": lambda: chain(
        (WATCHED, scores(200, 3.1), ["efficacy"]), (WATCHED, scores(220, 2.8), 2), is_stopped=True
    ),
    "stated bounds and harm": lambda: two(
        plan(rule(efficacy={"method": "stated", "p": 0.001}, harm=HARM)), (200, -1), (220, -1), is_stopped=True
    ),
    "after a stop": lambda: two(plan(), (200, 1), (260, 2.1), is_stopped=True),
    "shown and settled": lambda: two(plan(), (400, 3), (420, 1)),
    "failed and settled": lambda: two(plan(), (400, 1), (420, 3)),
    "only harm": lambda: two(WATCHED, (400, 1), (420, -1)),
    "past binding futility": lambda: two(BINDING, (200, -1, 1), (400, 3, 3)),
    "made binding": lambda: amended(plan(rule(futility=FUTILITY)), BINDING),
    "weights moved": lambda: amended(graph(0.2), graph(1), second=(400, 1, 1)),
    "made two-sided": lambda: amended(WATCHED, plan(rule(sides=2, alpha=0.05))),
    "weighted": lambda: zoned((700, 3, 3)),
    "short and weighted": lambda: zoned((210, 1.9, 1.9)),
    "turned": lambda: amended(plan(), plan(rule("w")), first=(200, 3.5, 1)),
    "copied": lambda: amended(plan(), plan(others={"again": rule()})),
    "clerical": lambda: amended(plan(), plan(**RENAMED)),
    "assumed": lambda: chain((plan(), scores(400, 3), 2), assumes=True),
    "replaced": lambda: chain((plan(), scores(200, 1), ["efficacy"]), (plan(), scores(200, 1), 1)),
    "corrected": corrected,
    "spending time": lambda: two(plan(rule(spending_time=[0.3, 1])), (200, 1), (400, 3)),
}


@cache
def ending(name):
    return CHAINS[name]()
