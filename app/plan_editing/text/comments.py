"""A plan's comments and blank lines, each tied to the field that it speaks of.

A round-trip library ties a comment to the value above it. Removing that value would then take the next section's
heading along, and a new entry would land under that heading. So comments are lifted out and put back here.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import yaml

from app.language.problems import Path
from app.plans.document import parse

_COMMENT = re.compile(r"(?:^[ \t]*|[ \t]+)#")
_SWITCHED_OFF = re.compile(r"-? ?[a-z_]+:( |$)")


@dataclass(frozen=True)
class Comment:
    path: Path | None
    """The field below it, or on its line. It is empty for the file's heading, and None at the file's end."""
    text: str
    """As it is written, with the space before it. It is empty for a blank line."""
    is_beside: bool = False


def lifted(text: str) -> tuple[str, list[Comment]]:
    """Return a text without its comments and blank lines, and those."""
    starts: dict[int, Path] = {}
    for path, line in parse(text).lines.items():
        if path:
            starts.setdefault(line, path)
    tokens = [token for token in yaml.scan(text, Loader=yaml.BaseLoader) if isinstance(token, yaml.ScalarToken)]
    in_values = {index for token in tokens for index in range(token.start_mark.index, token.end_mark.index)}
    bare, comments, offset = [], [], 0
    for number, line_text in enumerate(text.splitlines(), start=1):
        marks = (mark.start() for mark in _COMMENT.finditer(line_text) if offset + mark.end() - 1 not in in_values)
        cut = next(marks, len(line_text))
        if line_text[:cut].strip() or offset in in_values:
            bare.append(line_text[:cut])
            if line_text[cut:]:
                own = max((each for each in starts if each <= number), default=0)
                comments.append(Comment(starts.get(own, ()), line_text[cut:], is_beside=own > 0))
        elif number < min(starts, default=number + 1):
            comments.append(Comment((), line_text))
        else:
            comments.append(Comment(starts.get(min((each for each in starts if each > number), default=0)), line_text))
        offset += len(line_text) + 1
    return "".join(f"{line}\n" for line in bare), comments


def put_back(bare: str, comments: Iterable[Comment], moves: Mapping[Path, Path], *, beside: bool = True) -> str:
    """Put each comment with its field, wherever that has moved. A field that is gone takes its comments along."""
    lines, places = bare.splitlines(), parse(bare).lines
    above: list[list[str]] = [[] for _ in range(len(lines) + 1)]
    for comment in comments:
        if not comment.path:
            above[-1 if comment.path is None else 0].append(comment.text)
        elif comment.path in moves:
            index = places[moves[comment.path]] - 1
            if comment.is_beside and beside:
                lines[index] += comment.text
            else:
                above[index].append(comment.text)
    return "".join(f"{each}\n" for index, before in enumerate(above) for each in (*before, *lines[index : index + 1]))


def remarks(comments: Iterable[Comment]) -> dict[Path, str]:
    """Return what the comments say of each field, for a form. A line of YAML that is switched off says nothing."""
    found: dict[Path, str] = {}
    for comment in comments:
        words, path = comment.text.strip().lstrip("#").strip(), comment.path or ()
        if words and not _SWITCHED_OFF.match(words):
            found[path] = f"{found.get(path, '')} {words}".strip()
    return found
