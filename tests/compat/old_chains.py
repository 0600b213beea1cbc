"""Small trials whose reviews the first release held. This runs under that release too, so it uses nothing newer."""

import json
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

from app.analysis.occasion import Occasion

from app.analysis.provenance import FileRecord, Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.intake.arrangement import Upload, read_uploads
from app.intake.snapshot import read_snapshot
from app.plans.loading import load_plan

OF, POCOCK = {"method": "lan-demets-obrien-fleming"}, {"method": "lan-demets-pocock"}
SCORE = {"type": "continuous", "better": "higher", "expected": {"difference": 0.3, "sd": 1}}
ENDPOINTS = {
    "y": SCORE | {"label": "Score", "column": "y"},
    "w": SCORE | {"label": "Second score", "column": "w"},
    "event": {"label": "Response", "type": "binary", "column": "event", "better": "higher"},
}


def rule(endpoint="y", efficacy=OF, **fields):
    return {"type": "boundaries", "endpoint": endpoint, "efficacy": efficacy, **fields}


def plan(rules=None, sizes=(100, 200, 300, 400), changed=None, **sections):
    """`changed` has further fields for some reviews, by their numbers."""
    reviews = [
        {"name": f"Review {n}", "subjects": size} | (changed or {}).get(n, {}) for n, size in enumerate(sizes, 1)
    ]
    whole = {"title": "A synthetic trial", "subjects": {"id": "id"}, "enrolment": {"target": sizes[-1]}}
    if "diagnostic" not in sections:
        arms = [{"name": "Placebo", "control": True}, {"name": "Drug"}]
        whole |= {"arms": arms, "endpoints": ENDPOINTS, "rules": rules or {"primary": rule()}}
    return json.dumps(whole | {"reviews": reviews} | sections)


def diagnostic(pairs="A", goal=0.8, changed=None, **fields):
    section = {
        "readings": {"scores": "score"},
        "endpoints": [{"name": name, "score": "score", "threshold": 0.5, "reference": "truth"} for name in pairs],
        "goals": {"sensitivity": goal, "specificity": 0.5},
        "maximum": 1400,
    }
    return plan(sizes=(200, 525, 900), changed=changed, diagnostic=section | fields)


@dataclass(frozen=True)
class Review:
    subjects: int
    number: int | None = None
    unscheduled: tuple[str, ...] = ("efficacy", "futility")
    stopping_at: int | None = None
    assumes: bool = False
    plan: str | None = None
    """The amended plan, from this review on."""
    days_later: int = 0


@dataclass(frozen=True, eq=False)
class Chain:
    plan: str
    reviews: list[Review]
    y: dict[int, float] = field(default_factory=lambda: {100: 0.9, 200: 1.3, 300: 1.6, 400: 2.1})
    """Roughly the z at each size. The same goes for `w`."""
    w: dict[int, float] = field(default_factory=lambda: {100: 0.4, 200: 1.0, 300: 1.2, 400: 2.2})
    accuracy: tuple[tuple[float, ...], tuple[float, ...]] | None = None
    """The scores that subjects with the condition take in turn, and then those of the others."""

    def plan_at(self, place):
        return next((each.plan for each in reversed(self.reviews[: place + 1]) if each.plan), self.plan)


def in_turn(*sizes, **amended):
    """Planned reviews from the first. `at_2` is the plan from the second on."""
    return [Review(size, n, plan=amended.get(f"at_{n}")) for n, size in enumerate(sizes, start=1)]


def order(*steps):
    return [{"type": "testing-order", "at": "every", "steps": [{"rule": "primary"}, *steps]}]


def zone(test, **others):
    fields = {"boundaries": "primary", "zone": [0.1, 0.9], "target_power": 0.9, "maximum": 800, "test": test}
    return plan({"primary": rule(), **others, "zone": {"type": "promising-zone", **fields}}, sizes=(100, 200, 400))


def futility(*, binding):
    return plan({"primary": rule(futility=OF | {"binding": binding})})


def derived(source):
    endpoints = ENDPOINTS | {"y": ENDPOINTS["y"] | {"column": "total"}}
    return plan(endpoints=endpoints, derived={"total": {"type": "arithmetic", "add": [source]}})


ALL, STEP = in_turn(100, 200, 300, 400), {"endpoint": "w", "test": "superiority"}
SAFETY = {"tests": "safety"}
HELD = {1: {"held": {"information": 110}}}
BAYESIAN = {"type": "bayesian", "endpoint": "event", "success": [0.999, 0.99, 0.99, 0.975]}
RESIZING = {"type": "blinded-reestimation", "endpoint": "y", "maximum": 800, "automatic": True}
IF_STOPPING = plan({"primary": rule(efficacy=POCOCK, only_if_stopping=True)})
STRONG = {100: 1.0, 200: 3.4, 300: 3.0, 400: 1.9}
PROMISING = {100: 0.5, 200: 1.1, 800: 2.3}
GROWING = [*in_turn(100, 200), Review(260, unscheduled=("safety",)), Review(800, 3)]
ACCURATE = ((0.9,) * 15 + (0.1,), (0.1, 0.1, 0.1, 0.9))
NEARLY = ((0.9,) * 11 + (0.1,) * 2, (0.1, 0.1, 0.1, 0.9))
TOO_HIGH = ((0.9,) * 6 + (0.4, 0.1), (0.1,) * 23 + (0.9,))
INCREASE = {"zone": [0.3, 0.9], "target_power": 0.9, "min_increase": 50, "test": "weighted"}

UNCHANGED = {
    "plain": Chain(plan(), ALL),
    "two-sided": Chain(plan({"primary": rule(efficacy={"method": "unified", "p": 0.8}, sides=2, alpha=0.05)}), ALL),
    "binding": Chain(futility(binding=True), ALL),
    "harm": Chain(
        plan({"primary": rule(harm=POCOCK | {"alpha": 0.05})}, changed={2: {"tests": "harm"}}),
        [*in_turn(100, 200), Review(240, unscheduled=("efficacy", "harm")), Review(300, 3), Review(400, 4)],
    ),
    "same-data": Chain(plan(), [Review(100, 1), Review(200), Review(200, 2), Review(300, 3)]),
    "held": Chain(plan(changed=HELD), ALL[1:]),
    "held-then-safety": Chain(plan(changed=HELD | {2: SAFETY}), ALL[1:]),
    "assumed": Chain(plan(), [Review(200, 2, assumes=True), *ALL[2:]]),
    "order": Chain(
        plan({"primary": rule(), "second": rule("w")}, analyses=order({"rule": "second"}, {"endpoint": "event"})),
        ALL,
        y={100: 1.0, 200: 2.0, 300: 3.4, 400: 3.0},
    ),
    "crossed": Chain(plan(analyses=order(STEP)), in_turn(100, 200, 300, 400), y=STRONG),
    "weighted-zone": Chain(zone("weighted"), GROWING, y=PROMISING),
    "conventional-zone": Chain(zone("conventional"), GROWING, y=PROMISING),
    "zone-and-second-rule": Chain(zone("weighted", second=rule("w")), GROWING, y=PROMISING),
    "bayesian": Chain(plan({"primary": BAYESIAN}), ALL, y={100: 7.0, 200: 5.0, 400: 2.0}),
    "if-stopping": Chain(IF_STOPPING, [*in_turn(100, 200), Review(200, stopping_at=2)]),
    "diagnostic": Chain(diagnostic("AB"), in_turn(200, 525, 560), accuracy=ACCURATE),
    "diagnostic-held": Chain(diagnostic(changed=HELD), [Review(525, 2), Review(900, 3)], accuracy=NEARLY),
    "restart": Chain(
        diagnostic(threshold_change={}),
        [Review(200, 1), Review(400), Review(525, 2), Review(900, 3)],
        accuracy=TOO_HIGH,
    ),
    "increase": Chain(diagnostic(promising_zone=INCREASE), in_turn(200, 525, 1300), accuracy=NEARLY),
}
"""The plan stays as it is, and the first release got every review before the last one right."""

TURNED, RENAMED = plan({"primary": rule("w")}), plan({"main": rule()})
OTHERS = {
    "turned": Chain(plan(), in_turn(100, 200, 300, 400, at_3=TURNED)),
    "renamed": Chain(plan(), in_turn(100, 200, 300, 400, at_3=RENAMED)),
    "copied": Chain(plan(), in_turn(100, 200, 300, 400, at_3=plan({"primary": rule(), "copy": rule()}))),
    "made-binding": Chain(futility(binding=False), in_turn(100, 200, 300, 400, at_3=futility(binding=True))),
    "redefined": Chain(derived("y"), in_turn(100, 200, 300, 400, at_3=derived("w"))),
    "higher-goal": Chain(diagnostic(), in_turn(200, 525, 900, at_2=diagnostic(goal=0.82)), accuracy=NEARLY),
    "forgotten": Chain(plan(changed={2: SAFETY}), [Review(200, 2, assumes=True), *ALL[2:]]),
    "held-resized": Chain(
        plan(
            {"primary": rule(efficacy=POCOCK), "size": RESIZING},
            (240, 300, 400),
            {1: {"held": {"information": 240}}},
            open=["blinded-reestimation"],
        ),
        [Review(300, 2), Review(480, 3)],
    ),
    "step-decided": Chain(
        plan(sizes=(200, 400), analyses=order(STEP)),
        [Review(400, 1), Review(440, unscheduled=("safety",)), Review(480, 2)],
        y={400: 3.0, 480: 3.0},
        w={400: 1.7, 480: 2.3},
    ),
    "same-count": Chain(plan(), [Review(100, 1), Review(200), Review(200, 2, days_later=9), Review(300, 3)]),
    "stopping-twice": Chain(
        IF_STOPPING, [Review(150, 1), Review(150, stopping_at=1), Review(200, 2), Review(200, stopping_at=2)]
    ),
}
CHAINS = UNCHANGED | OTHERS


@cache
def loaded(text):
    return load_plan("plan.json", text)


def hold(chain, place, previous, *, text=None, version=1, **options):
    """Hold one review, with all that was proposed accepted. `text` takes the place of the chain's plan."""
    review, text = chain.reviews[place], text or chain.plan_at(place)
    written, cutoff = loaded(text), cutoff_at(review.subjects + review.days_later)
    intake = read_snapshot(written, read_uploads(written, files_of(chain, review.subjects)), cutoff, split_key=True)
    if review.stopping_at:
        occasion = Occasion.if_stopping(review.stopping_at)
    elif review.number:
        occasion = Occasion.planned(written, review.number, assumes_earlier_reviews=review.assumes)
    else:
        occasion = Occasion.unscheduled(review.unscheduled)
    source = Provenance(plan=FileRecord.of("plan.json", text.encode()), plan_version=version, files=[])
    adaptations = [*previous.open.adaptations, *previous.closed.proposals] if previous else []
    fresh = analyse(
        written, intake, intake.key, occasion, previous, source, adaptations=adaptations, control_is_a=True, **options
    )
    return Results.model_validate_json(fresh.model_dump_json())


@cache
def held_by_this_code(name):
    """An unchanged plan is version 1, as on a server. The other chains run as from the command line."""
    chain, results = CHAINS[name], []
    for place in range(len(chain.reviews)):
        results.append(hold(chain, place, results[-1] if results else None, version=version_of(name)))
    return results


def version_of(name):
    return 1 if name in UNCHANGED else None


def cutoff_at(subjects):
    return date(2020, 1, 1) + timedelta(subjects)


def files_of(chain, subjects):
    ids = [f"S{i:04}" for i in range(subjects)]
    if chain.accuracy:
        cases, controls = chain.accuracy
        scores = [cases[i // 2 % len(cases)] if i % 2 else controls[i // 2 % len(controls)] for i in range(subjects)]
        truth = ["NY"[i % 2] for i in range(subjects)]
        return [_csv("subjects", id=ids), _csv("readings", id=ids, score=scores), _csv("key", id=ids, truth=truth)]
    y, w = _scores(chain.y, subjects, period=2), _scores(chain.w, subjects, period=5)
    arms = [("Placebo", "Drug")[i % 2] for i in range(subjects)]
    events = [int(value > 0.9 * (i * 7 % 11 - 5) / 3) for i, value in enumerate(y)]
    return [_csv("subjects", id=ids, y=y, w=w, event=events), _csv("key", id=ids, arm=arms)]


def _scores(targets, subjects, *, period):
    """Both arms have the same noise, and the drug's arm is shifted in each stage as far as its z asks."""
    shifts, start, reached = [], 0, 0.0
    for size, z in targets.items():
        shifts += [(z * size**0.5 - reached) * 2 / (size - start)] * (size - start)
        start, reached = size, z * size**0.5
    shifts += [0.0] * (subjects - start)
    return [round((-1) ** (i // 2 // period) + shifts[i] * (i % 2), 4) for i in range(subjects)]


def _csv(name, **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return Upload(f"{name}.csv", "\n".join(",".join(map(str, row)) for row in rows).encode())
