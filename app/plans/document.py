"""YAML or JSON text to plain values, remembering the line of each."""

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from app.language.problems import Path, Problem

_DEEPEST = 30

# YAML 1.1 would turn the codes `001`, `NO` and `1_000` into 1, false and 1000. Only JSON's spellings are typed.
_INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"-?((0|[1-9][0-9]*)?\.[0-9]+([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)")
_WORDS = {"true": True, "True": True, "false": False, "False": False, "null": None, "~": None, "": None}


class _Decimal(float):
    """Prints as it was written: a stated figure of 2.80 claims one more digit than 2.8."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text


class Malformed(Exception):
    def __init__(self, text: str, line: int | None, path: Path = ()) -> None:
        super().__init__(text)
        self.problem = Problem(path, text, line)


@dataclass
class ParsedPlan:
    values: Any = None
    lines: dict[Path, int] = field(default_factory=dict)

    def line_of(self, path: Path) -> int | None:
        """Return the line of a field, or of the nearest section around it if the field is not written."""
        return next((self.lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self.lines), None)


def parse(text: str) -> ParsedPlan:
    try:
        _refuse_aliases_and_depth(text)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise Malformed(f"This is not valid YAML: {error.problem}. Check indentation and quotes.", line) from None
    except yaml.YAMLError:
        raise Malformed("This is not a text file. Save the plan as YAML or JSON.", None) from None
    document = ParsedPlan()
    document.values = None if root is None else _value(root, (), document.lines)
    return document


def _refuse_aliases_and_depth(text: str) -> None:
    depth = 0
    for event in yaml.parse(text, Loader=yaml.BaseLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        line = event.start_mark.line + 1 if event.start_mark else None
        if isinstance(event, yaml.AliasEvent):
            raise Malformed("A plan may not use YAML aliases. Write the value out.", line)
        if depth > _DEEPEST:
            raise Malformed(f"Sections are nested more than {_DEEPEST} deep.", line)


def _value(node: yaml.Node, path: Path, lines: dict[Path, int]) -> Any:
    lines.setdefault(path, node.start_mark.line + 1)
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, (*path, index), lines) for index, item in enumerate(node.value)]
    if isinstance(node, yaml.ScalarNode):
        return node.value if node.style else _plain(node.value)
    values: dict[str, Any] = {}
    for name, item in node.value:
        line = name.start_mark.line + 1
        if not isinstance(name, yaml.ScalarNode):
            raise Malformed("A field's name must be plain text.", line, path)
        if name.value in values:
            raise Malformed(f"`{name.value}` is given twice. Keep one.", line, path)
        lines[(*path, name.value)] = line
        values[name.value] = _value(item, (*path, name.value), lines)
    return values


def _plain(text: str) -> Any:
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return _Decimal(text)
    return _WORDS.get(text, text)
