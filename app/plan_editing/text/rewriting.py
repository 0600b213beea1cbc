"""Writing changed values into a plan's YAML, and leaving the rest of it as it was."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from io import StringIO
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import YAMLError
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from app.language.problems import InvalidPlan, Path, Problem
from app.language.writing import flow
from app.plan_editing.text.comments import lifted, put_back, remarks
from app.plan_editing.values import FILE, Sections, counterparts, is_same, sections_of
from app.plans.document import Malformed

_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


class _AsWritten(VersionedResolver):
    """Types no value but the empty one, so that `001`, `NO` and `2.80` come out as they went in."""

    @property
    def versioned_resolver(self) -> Any:
        return {"": [("tag:yaml.org,2002:null", re.compile("^$"))]}


def rewritten(text: str, new: Sections, *, uncommented: Collection[Path] = ()) -> str:
    """Return the text with these values, and without the comments on the fields `uncommented`.

    Lines whose values stay are left as they are, since the sponsor reads an amendment line by line. The result is
    read again by the plan's own parser, and a layout that does not give these very values is never used.
    """
    old = sections_of(text)
    if is_same(old, new) and not uncommented:
        return text
    bare, comments = lifted(_plain_lines(text))
    comments = [each for each in comments if not (each.text.strip() and (each.path or ()) in uncommented)]
    moves = dict(_moves(old, new, (), ()))
    for layout in _layouts(bare, old, new):
        for beside in (True, False):
            with suppress(InvalidPlan, Malformed, KeyError):
                if is_same(sections_of(result := put_back(layout, comments, moves, beside=beside)), new):
                    return result
    raise InvalidPlan(FILE, [Problem((), "This cannot be written as a plan. Its sections may be nested too deep.")])


def remarks_in(text: str) -> dict[Path, str]:
    """Return what a text's comments say of each field."""
    return remarks(lifted(_plain_lines(text))[1])


def _plain_lines(text: str) -> str:
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    return "\n".join((text.replace("\t", " ") if text.lstrip().startswith("{") else text).splitlines()) + "\n"


def _layouts(bare: str, old: Sections, new: Sections) -> Iterator[str]:
    """Yield ways to write the new values, the closest to the old text first. JSON becomes YAML."""
    if old and not bare.lstrip().startswith("{"):
        with suppress(YAMLError):
            tree = _yaml().load(bare)
            before, after = _dumped(tree), _dumped(_updated(tree, old, new))
            yield _with_own_layout(bare, before, after)
            yield after
    yield _dumped(_node(new, depth=0)) if new else ""


def _yaml() -> YAML:
    library = YAML()
    library.Resolver, library.preserve_quotes, library.width = _AsWritten, True, 100_000
    library.indent(mapping=2, sequence=4, offset=2)
    return library


def _dumped(tree: Any) -> str:
    _yaml().dump(tree, text := StringIO())
    return text.getvalue()


def _updated(node: Any, old: Any, new: Any, depth: int = 0) -> Any:
    if is_same(old, new):
        return node
    if not (old and new and type(old) is type(new) and isinstance(new, dict | list)):
        return _node(new, depth)
    was, keys = counterparts(old, new), {str(key): key for key in node} if isinstance(new, dict) else {}

    def entry(step: Any) -> Any:
        if step not in was:
            return _node(new[step], depth + 1)
        return _updated(node[was[step]], old[was[step]], new[step], depth + 1)

    result: Any = (
        CommentedMap((keys.get(name) or _node(name, depth), entry(name)) for name in new)
        if isinstance(new, dict)
        else CommentedSeq(map(entry, range(len(new))))
    )
    if node.fa.flow_style():
        result.fa.set_flow_style()
    return result


def _node(value: Any, depth: int) -> Any:
    if isinstance(value, str):
        is_plain = (flow(value) == value and not value.isdecimal()) or _DATE.fullmatch(value)
        return value if is_plain else DoubleQuotedScalarString(value)
    if not isinstance(value, dict | list):
        return str(value) if isinstance(value, float) else flow(value)
    node: Any = (
        CommentedMap((_node(name, depth), _node(each, depth + 1)) for name, each in value.items())
        if isinstance(value, dict)
        else CommentedSeq(_node(each, depth + 1) for each in value)
    )
    if isinstance(value, list) and not any(isinstance(each, dict | list) for each in value):
        node.fa.set_flow_style()
    return node


def _with_own_layout(own: str, before: str, after: str) -> str:
    """Undo the library's own changes of layout, from `own` to `before`, wherever `after` has changed nothing."""
    mine, old, new = own.splitlines(), before.splitlines(), after.splitlines()
    kept = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    for tag, start, end, own_start, own_end in reversed(SequenceMatcher(None, old, mine, autojunk=False).get_opcodes()):
        block = next((each for each in kept if each.a <= start and end <= each.a + each.size), None)
        if tag != "equal" and block:
            new[start + block.b - block.a : end + block.b - block.a] = mine[own_start:own_end]
    return "".join(f"{line}\n" for line in new)


def _moves(old: Any, new: Any, was: Path, now: Path) -> Iterator[tuple[Path, Path]]:
    yield was, now
    if type(old) is type(new) and isinstance(new, dict | list):
        for step, earlier in counterparts(old, new).items():
            yield from _moves(old[earlier], new[step], (*was, earlier), (*now, step))
