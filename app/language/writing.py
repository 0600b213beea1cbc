"""Writing lines of a plan, in which the data's own words stay text."""

import json
import re
from textwrap import wrap

_PLAIN = re.compile(r"[A-Za-z](?:[\w -]*\w)?|0|[1-9][0-9]{0,8}", re.ASCII)
_MEANINGFUL = {"null", "true", "false", "yes", "no", "on", "off"}


def field(name: str, value: object, depth: int = 0, comment: str | None = None) -> str:
    return f"{'  ' * depth}{flow(name)}: {flow(value)}{f'  # {_one_line(comment)}' if comment else ''}"


def flow(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(name)}: {flow(each)}" for name, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.lower() not in _MEANINGFUL:
        return value
    return json.dumps(value, ensure_ascii=not str(value).isprintable())


def remark(text: str, depth: int = 0) -> list[str]:
    return [f"{'  ' * depth}# {line}" for line in wrap(_one_line(text), 112)]


def _one_line(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)
