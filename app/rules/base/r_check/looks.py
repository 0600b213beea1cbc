"""A design and its looks in R's terms. Each look is solved with the earlier ones held at the bounds that they used."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from math import inf, isclose

from app.document.r_syntax import NA, Call, call, unchecked
from app.ledger.looks import method_of
from app.stats.estimable import InvalidInput
from app.stats.sequential import rules
from app.stats.sequential.boundaries import solve_boundaries
from app.stats.sequential.design import Design, Tested, spending_times
from app.stats.sequential.monitoring import UsedLook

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
        slots[kind] = [*(_bound(look, kind) for look in layout.past), *(NA if each else absent for each in is_open)]
    as_designed = _is_as_designed(design, layout)
    place = {"k": len(layout.past) + 1, "information": layout.information, "maximum": layout.maximum}
    if times := layout.spending_times:
        place["spending_time"] = list(times)
    return place | slots | {"as_designed": as_designed}


def look_checks(
    design: Design, layout: LookLayout, used: UsedLook, *, may_be_older: bool, harm: bool
) -> Iterator[Call]:
    """Check the bounds that are solved together. `harm` says whether the harm bound is one of them."""
    kinds = ["efficacy", "futility", "harm"] if harm else ["efficacy", "futility"]
    if may_be_older and not _follows(design, layout, used, kinds):
        yield unchecked(OLDER_DESIGN)
        return
    if design.futility is None or len(layout.ahead) == 1:
        kinds.remove("futility")
    yield call(
        "check_look",
        Call("design"),
        look=layout_in_r(design, layout),
        interlock={kind: _bound(used, kind) for kind in kinds},
        needs=["rpact_bounds"],
    )


def rule_in_r(rule: rules.Rule) -> dict[str, object]:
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
