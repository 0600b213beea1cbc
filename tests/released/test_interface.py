"""The Python names, command flags and routes that were released, in `interface.json`. Others' scripts rely on them.

More may be added. None may go, and a call that worked must still work.
"""

import inspect
import json
import pkgutil
import re
from pathlib import Path

import pytest

from app.cli.main import main
from app.settings import Settings
from app.web.application import create_app

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text())


def broken_call(released, function):
    """Why a call that worked would now fail, if it would. A released parameter is (name, positional, required)."""
    now = [
        each
        for each in inspect.signature(function).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) and not each.name.startswith("_")
    ]
    in_order = [name for name, positional, _ in released if positional]
    if [each.name for each in now if each.kind != each.KEYWORD_ONLY][: len(in_order)] != in_order:
        return f"its positional arguments no longer begin with {in_order}"
    if gone := {name for name, _, _ in released} - {each.name for each in now}:
        return f"it no longer takes {sorted(gone)}"
    was_required = {name for name, _, required in released if required}
    if needed := {each.name for each in now if each.default is each.empty} - was_required:
        return f"it now needs {sorted(needed)}"
    return None


def broken_name(place, released):
    try:
        found = pkgutil.resolve_name(place)
    except (ImportError, AttributeError):
        return "it is gone"
    try:
        return None if released is None else broken_call(released, found)
    except TypeError:
        return "it can no longer be called"
    except ValueError:
        # Python knows no signature for a class that inherits a built-in constructor, as a plain exception does.
        return None


def test_every_released_name_can_be_called_as_before():
    faults = {place: broken_name(place, released) for place, released in RELEASED["python"].items()}
    assert {place: fault for place, fault in faults.items() if fault} == {}


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_released_command_keeps_its_flags(command, capsys, monkeypatch):
    # A narrow terminal would break a flag across lines.
    monkeypatch.setenv("COLUMNS", "1000")
    with pytest.raises(SystemExit) as ending:
        main([*command.split(), "--help"])
    assert ending.value.code == 0
    assert set(RELEASED["commands"][command]) <= set(re.findall(r"--[a-z][a-z-]*", capsys.readouterr().out))


def test_every_released_route_is_served():
    paths = create_app(None, Settings(), with_worker=False).openapi()["paths"]
    served = {f"{verb.upper()} {re.sub('{[^}]*}', '{}', path)}" for path, verbs in paths.items() for verb in verbs}
    assert set(RELEASED["routes"]) - served == set()


@pytest.mark.parametrize(
    ("function", "is_broken"),
    [
        (lambda plan, data=None, *, after: None, False),
        (lambda plan, data=None, more=0, *, after=0, other=0: None, False),
        (lambda data, plan=None, *, after: None, True),
        (lambda plan, *, data=None, after: None, True),
        (lambda plan, data=None: None, True),
        (lambda plan, data, *, after: None, True),
        (lambda plan, data=None, *, after, other: None, True),
    ],
)
def test_what_counts_as_a_break(function, is_broken):
    released = [("plan", True, True), ("data", True, False), ("after", False, True)]
    assert bool(broken_call(released, function)) == is_broken
