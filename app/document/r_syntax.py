"""Values as R source. Text is only ever a string literal, in ASCII, so nothing in a plan can become code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isinf
from textwrap import fill, indent

_WIDTH = 110


@dataclass(frozen=True)
class Call:
    """A call in the R script. `needs` names the files, in any folder called `functions`, that define what it calls."""

    source: str
    needs: tuple[str, ...] = ()


NA = Call("NA")


def call(function: str, *positional: object, needs: Sequence[str] = (), **named: object) -> Call:
    """Write a call of an R function. Named arguments that are None are left out."""
    given = [f"{name} = {literal(value)}" for name, value in named.items() if value is not None]
    parts = [*map(literal, positional), *given]
    inside = ", ".join(parts)
    if len(function) + len(inside) > _WIDTH or "\n" in inside:
        inside = "\n" + indent(",\n".join(parts), "  ") + "\n"
    inner = (name for value in (*positional, *named.values()) if isinstance(value, Call) for name in value.needs)
    return Call(f"{function}({inside})", (*inner, *needs))


def heading(text: str) -> Call:
    return call("heading", text)


def unchecked(text: str) -> Call:
    return call("unchecked", text)


def literal(value: object) -> str:
    match value:
        case Call():
            return value.source
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return ("Inf" if value > 0 else "-Inf") if isinf(value) else repr(float(value)).removesuffix(".0")
        case str():
            return '"' + "".join(map(_escaped, value)) + '"'
        case Mapping():
            return call("list", **value).source
        case Sequence():
            numbers = ", ".join(map(literal, value))
            return f"c({fill(numbers, _WIDTH, subsequent_indent='  ', break_on_hyphens=False)})"
    raise TypeError(f"{type(value).__name__} has no form in R")


def _escaped(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    if not character.isprintable():
        return " "
    return character if character.isascii() else f"\\U{{{ord(character):x}}}"
