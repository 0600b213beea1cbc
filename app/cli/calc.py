"""`interlock calc`."""

import sys

from app.calculators.registry import answer_line


def calc() -> None:
    for line in sys.stdin.buffer:
        if text := line.decode("utf-8-sig", errors="replace").strip():
            print(answer_line(text), flush=True)
