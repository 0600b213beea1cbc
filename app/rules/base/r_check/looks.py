"""A design and its looks in R's terms. Each look is solved with the earlier ones held at the bounds that they used."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from math import inf, isclose

from app.document.r_syntax import NA, Call, call, unchecked
from app.ledger.looks import method_of
from app.stats.estimable import InvalidInput
from app.stats.sequential import rules
from app.stats.sequential.boundaries import efficacy_slots_of, solve_boundaries
from app.stats.sequential.design import Design, Tested, spending_times
from app.stats.sequential.monitoring import UsedLook
from app.stats.sequential.rules import PowerLimit, SharedControl, Stated

OLDER_DESIGN = (
    "These bounds were not solved under today's design, as happens after an amendment. They are taken as used. The "
    "script of the review that set them checks them."
)

_ABSENT = {"efficacy": inf, "futility": -inf, "harm": -inf}


@dataclass(frozen=True)
class LookLayout:
    """The looks, past and planned, from which R solves a look's bounds.

    `ahead` has the information and the tests of one look, and then of those that were still planned.

    `times` has their spending times, if they have any.
    """

    past: Sequence[UsedLook]
    ahead: Sequence[tuple[float, Tested]]
    maximum: float
    times: Sequence[float | None] = ()

    @property
    def information(self) -> list[float]:
        return [*(look.information for look in self.past), *(amount for amount, _ in self.ahead)]

    @property
    def spending_times(self) -> tuple[float, ...] | None:
        stated = [*(look.spending_time for look in self.past), *(self.times or [None] * len(self.ahead))]
        return spending_times([amount / self.maximum for amount in self.information], stated)


def design_in_r(design: Design) -> Call:
    fields = call(
        "list",
        alpha=design.alpha,
        sides=design.sides,
        power=design.power,
        efficacy=rule_in_r(design.efficacy),
        futility=rule_in_r(design.futility.rule) if design.futility else None,
        binding=design.binding,
        harm=rule_in_r(design.harm.rule) | {"alpha": design.harm.alpha} if design.harm else None,
    )
    return Call(f"design <- {fields.source}", ("bounds",))


def layout_in_r(design: Design, layout: LookLayout) -> dict[str, object]:
    slots = {}
    for kind, absent in _ABSENT.items():
        is_open = [getattr(design, kind) is not None and getattr(tests, kind) for _, tests in layout.ahead]
        is_open[-1] = {"efficacy": True, "futility": False, "harm": is_open[-1]}[kind]
        ahead: list[object] = [NA if each else absent for each in is_open]
        if is_given(design, kind):
            ahead = list(_given_slots(design, kind, [tests for _, tests in layout.ahead]))
        slots[kind] = [*(_bound(look, kind) for look in layout.past), *ahead]
    as_designed = _is_as_designed(design, layout)
    place = {"k": len(layout.past) + 1, "information": layout.information, "maximum": layout.maximum}
    if times := layout.spending_times:
        place["spending_time"] = list(times)
    return place | slots | {"as_designed": as_designed}


def is_given(design: Design, kind: str) -> bool:
    """Say whether this kind of bound is not solved from an error rate, and so is checked by other means."""
    part = getattr(design, kind)
    return isinstance(part if kind == "efficacy" or part is None else part.rule, Stated | PowerLimit)


def _given_slots(design: Design, kind: str, tests: Sequence[Tested]) -> Iterator[object]:
    if kind == "efficacy":
        yield from (NA if slot is None else slot for slot in efficacy_slots_of((), tests, design.efficacy))
        return
    # A limit on power never binds, so no other bound depends on it.
    is_z = kind == "harm" or (design.futility is not None and isinstance(design.futility.rule, Stated))
    for place, each in enumerate(tests, start=1):
        stated = getattr(each.stated, kind) if is_z and (kind == "harm" or place < len(tests)) else None
        yield -inf if stated is None else stated


def look_checks(
    design: Design, layout: LookLayout, used: UsedLook, *, may_be_older: bool, harm: bool
) -> Iterator[Call]:
    """Check the bounds that are solved together. `harm` says whether the harm bound is one of them."""
    kinds = ["efficacy", "futility", "harm"] if harm else ["efficacy", "futility"]
    is_adjusted = design.efficacy == Stated(adjusts_last=True) and used.final
    kinds = [kind for kind in kinds if not is_given(design, kind) or (kind == "efficacy" and is_adjusted)]
    kinds = [kind for kind in kinds if kind != "harm" or "efficacy" in kinds]
    if may_be_older and not _follows(design, layout, used, kinds):
        yield unchecked(OLDER_DESIGN)
        return
    shared = design.efficacy
    if isinstance(shared, SharedControl) and (treatments := shared.treatments_at(design.log_alpha)) > 1:
        yield shared_control_check(shared, treatments, [*layout.past, used])
        if "futility" in kinds and used.futility_z is not None and not used.final:
            yield unchecked("A futility bound that is solved under shared efficacy bounds is beyond this script.")
        return
    if design.futility is None or len(layout.ahead) == 1:
        kinds = [kind for kind in kinds if kind != "futility"]
    if not kinds:
        return
    yield call(
        "check_look",
        Call("design"),
        look=layout_in_r(design, layout),
        interlock={kind: _bound(used, kind) for kind in kinds},
        needs=["rpact_bounds"],
    )


def shared_control_check(rule: SharedControl, treatments: int, looks: Sequence[UsedLook]) -> Call:
    """Check by simulation that the bounds up to the last of these looks spend what is due of the familywise error."""
    tested, last = [look for look in looks if look.efficacy_z is not None], looks[-1]
    if last.efficacy_z is None:
        return unchecked("This look has no bound that the treatments share.")
    return call(
        "check_shared_control",
        rule=rule_in_r(rule),
        alpha=rule.family_alpha,
        time=1 if last.final else last.spending_time or last.information / last.max_information,
        information=[look.information for look in tested],
        bounds=[look.efficacy_z for look in tested],
        treatments=treatments,
        ratio=rule.allocation_ratio,
        needs=["bounds", "shared_control"],
    )


def rule_in_r(rule: rules.Rule | PowerLimit) -> dict[str, object]:
    if isinstance(rule, PowerLimit):
        return {"method": "stated"}
    rule = rule.spending if isinstance(rule, SharedControl) else rule
    return {"method": method_of(rule), **asdict(rule)}


def _bound(look: UsedLook, kind: str) -> float:
    bound: float | None = getattr(look.bounds, kind)
    return _ABSENT[kind] if bound is None else bound


def _is_as_designed(design: Design, layout: LookLayout) -> bool:
    """Say whether the bounds are those of a fresh design with these looks, all of which test everything."""
    if layout.spending_times:
        return False
    planned = [fraction * layout.maximum for fraction in design.fractions]
    fell_as_planned = not layout.past or (
        len(planned) == len(layout.information) and all(map(isclose, planned, layout.information))
    )
    kinds = ["efficacy", *(["futility"] if design.futility is not None else [])]
    tested = [all(getattr(tests, kind) for kind in kinds) for _, tests in layout.ahead[:-1]]
    used = [all(getattr(look.bounds, kind) is not None for kind in kinds) for look in layout.past]
    is_whole = len(layout.information) > 1 and layout.information[-1] == layout.maximum
    kept = (
        _follows(
            design, LookLayout(layout.past[:index], _as_ahead(layout)[index:], layout.maximum), look, list(_ABSENT)
        )
        for index, look in enumerate(layout.past)
    )
    return fell_as_planned and is_whole and all([*tested, *used]) and all(kept)


def _as_ahead(layout: LookLayout) -> list[tuple[float, Tested]]:
    return [*((look.information, Tested()) for look in layout.past), *layout.ahead]


def _follows(design: Design, layout: LookLayout, used: UsedLook, kinds: Sequence[str]) -> bool:
    fractions = [amount / layout.maximum for amount in layout.information]
    past, tests = [look.bounds for look in layout.past], [tests for _, tests in layout.ahead]
    try:
        solved = solve_boundaries(design, fractions, used=past, tests=tests, times=layout.spending_times).at(len(past))
    except InvalidInput:
        return False
    pairs = [(getattr(solved, kind), getattr(used.bounds, kind)) for kind in kinds]
    return all(a == b if a is None or b is None else isclose(a, b, abs_tol=1e-7) for a, b in pairs)
