"""Invalid or oversized input is refused with a message that starts with the field."""

import json

import pytest

from app.calculators.base import Refused
from app.calculators.registry import CALCULATORS, answer_line, calculate

LD_OF = {"method": "lan-demets-obrien-fleming"}
HYPOTHESIS = {"weight": 0.5, "efficacy": LD_OF, "information": [0.5], "p": [0.01]}
VALID = {
    "graph": {"hypotheses": [HYPOTHESIS, HYPOTHESIS], "transitions": [[0, 1], [1, 0]]},
    "boundaries": {"information": [0.5, 1], "efficacy": LD_OF},
    "crossing": {"information": [0.5, 1], "efficacy_z": [3, 2]},
    "conditional-power": {"information": [0.5, 1], "efficacy_z": [3, 2], "look": 1, "z": 1},
    "sequential-inference": {"information": [0.5, 1], "efficacy": LD_OF, "look": 2, "z": 2, "standard_error": 1},
    "promising-zone": {
        "z": 1.5,
        "interim_n": 200,
        "planned_n": 400,
        "max_n": 800,
        "critical_z": 1.96,
        "promising_zone": [0.36, 0.8],
        "target_power": 0.8,
    },
}


def second(**change):
    return {"hypotheses": [HYPOTHESIS, HYPOTHESIS | change]}


@pytest.mark.parametrize(
    ("name", "change", "field"),
    [
        ("boundaries", {"information": [1]}, "information"),
        ("boundaries", {"information": [0.5, 0.9]}, "information"),
        ("boundaries", {"information": [0.5, 0.5, 1]}, "information"),
        ("boundaries", {"information": [0, 1]}, "information"),
        ("boundaries", {"information": [look / 21 for look in range(1, 22)]}, "information"),
        ("boundaries", {"information": [1 - 1e-7 * (9 - look) for look in range(10)]}, "information"),
        ("boundaries", {"information": [0.5, True]}, "information.1"),
        ("boundaries", {"alpha": 0}, "alpha"),
        ("boundaries", {"alpha": 0.5}, "alpha"),
        ("boundaries", {"alpha": "0.025"}, "alpha"),
        ("boundaries", {"alpha": float("nan")}, "alpha"),
        ("boundaries", {"alpha": 10**400}, "alpha"),
        ("boundaries", {"power": 1}, "power"),
        ("boundaries", {"power": 0.02}, "power"),
        ("boundaries", {"sides": 2}, "sides"),
        ("boundaries", {"final_information": 0.5}, "final_information"),
        ("boundaries", {"efficacy": {"method": "obf"}}, "efficacy.method"),
        ("boundaries", {"efficacy": {"method": "kim-demets"}}, "efficacy.rho"),
        ("boundaries", {"efficacy": {"method": "kim-demets", "rho": 0}}, "efficacy.rho"),
        ("boundaries", {"efficacy": {**LD_OF, "gamma": 1}}, "efficacy.gamma"),
        ("boundaries", {"efficacy": {**LD_OF, "skip": [2]}}, "efficacy.skip"),
        ("boundaries", {"efficacy": {**LD_OF, "binding": True}}, "efficacy.binding"),
        ("boundaries", {"efficacy": {"method": "haybittle-peto", "z": 1.5}}, "efficacy.z"),
        ("boundaries", {"efficacy": {"method": "user", "cumulative": [0.025]}}, "efficacy.cumulative"),
        ("boundaries", {"efficacy": {"method": "user", "cumulative": [0.03, 0.025]}}, "efficacy.cumulative"),
        ("boundaries", {"efficacy": {"method": "user", "cumulative": [0.01, 0.02]}}, "efficacy.cumulative"),
        ("boundaries", {"futility": {"method": "haybittle-peto"}}, "futility.method"),
        ("boundaries", {"futility": {"method": "unified", "p": 1}}, "futility.method"),
        ("boundaries", {"spending_time": [1]}, "spending_time"),
        ("boundaries", {"spending_time": [0.5, 0.9]}, "spending_time"),
        ("boundaries", {"spending_time": [-0.1, 1]}, "spending_time"),
        ("boundaries", {"spending_time": [0.4, 1], "efficacy": {"method": "unified", "p": 1}}, "spending_time"),
        ("graph", {"transitions": [[0, 1]]}, "transitions"),
        ("graph", {"transitions": [[0.5, 0.5], [1, 0]]}, "transitions"),
        ("graph", {"transitions": [[0, 1.5], [1, 0]]}, "transitions.0.1"),
        ("graph", {"alpha": 0.5}, "alpha"),
        ("graph", second(weight=0.6), "hypotheses"),
        ("graph", second(p=[0.1, 0.2]), "hypotheses.1.p"),
        ("graph", second(p=[1.1]), "hypotheses.1.p.0"),
        ("graph", second(information=[0]), "hypotheses.1.information"),
        ("graph", second(spending_time=[]), "hypotheses.1.spending_time"),
        ("graph", second(efficacy={"method": "haybittle-peto"}), "hypotheses.1.efficacy.method"),
        ("graph", second(efficacy={"method": "user", "cumulative": [0.03]}), "hypotheses.1.efficacy.cumulative"),
        ("crossing", {"efficacy_z": [3]}, "efficacy_z"),
        ("crossing", {"futility_z": [3.5, 2]}, "futility_z"),
        ("crossing", {"drift": 1e300}, "drift"),
        ("crossing", {"information": list(range(1, 100_000))}, "information"),
        ("conditional-power", {"look": 2}, "look"),
        ("conditional-power", {"look": 0}, "look"),
        ("conditional-power", {"z": float("inf")}, "z"),
        ("sequential-inference", {"look": 3}, "look"),
        ("sequential-inference", {"standard_error": 0}, "standard_error"),
        ("sequential-inference", {"better": "up"}, "better"),
        ("promising-zone", {"planned_n": 200}, "planned_n"),
        ("promising-zone", {"max_n": 399}, "max_n"),
        ("promising-zone", {"max_n": 10**400}, "max_n"),
        ("promising-zone", {"interim_n": 200.5}, "interim_n"),
        ("promising-zone", {"promising_zone": [0.8, 0.36]}, "promising_zone"),
        ("promising-zone", {"target_power": 1}, "target_power"),
    ],
)
def test_the_field_is_named(name, change, field):
    with pytest.raises(Refused) as refusal:
        calculate(name, VALID[name] | change)
    assert str(refusal.value).startswith(f"{field}: ")


@pytest.mark.parametrize("name", CALCULATORS)
@pytest.mark.parametrize("payload", [{}, [], None, "text"])
def test_every_calculator_refuses_what_is_not_its_input(name, payload):
    with pytest.raises(Refused):
        calculate(name, payload)


@pytest.mark.parametrize(
    ("line", "field"),
    [
        ("{", "line"),
        ("", "line"),
        ("[1]", "line"),
        pytest.param("[" * 100_000, "line", id="deeply nested"),
        ('{"calc": ["roc"], "input": {}}', "calc"),
        ('{"calc": "unknown", "input": {}}', "calc"),
        ('{"calc": "crossing"}', "input"),
        ('{"calc": "crossing", "input": {"information": [1], "efficacy_z": [NaN]}}', "efficacy_z.0"),
    ],
)
def test_a_bad_line_gets_an_error_line(line, field):
    assert json.loads(answer_line(line))["error"].startswith(f"{field}: ")
