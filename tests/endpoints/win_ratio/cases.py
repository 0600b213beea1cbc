"""Small hierarchies, whose pairs can be judged by eye."""

from datetime import date

from tests.support.reviews import Reviewed, csv, plan_with

DEATH = {"label": "Death", "type": "time-to-event", "time": "days", "status": "died"}
STAYS = {"label": "Stays", "type": "counts", "column": "stays", "time": "days", "better": "lower", "window_days": 100}
SCORE = {"label": "Score", "type": "continuous", "column": "score", "better": "higher", "least_difference": 5}
CUTOFF, DATED = date(2024, 12, 31), {"id": "id", "enrolled": "start"}


def hierarchy(*levels, **fields):
    return {"label": "Hierarchy", "type": "win-ratio", "levels": levels or [DEATH, STAYS, SCORE], **fields}


def subjects(*rows):
    """Each row is `arm,start,days,died,stays,score`, and a start is a month and day of 2024."""
    lines = (f"{n},{row[:2]}2024-{row[2:]}" for n, row in enumerate(rows, start=1))
    return csv("subjects.csv", "\n".join(["id,arm,start,days,died,stays,score", *lines]))


def dated_plan(endpoint=None, **sections):
    return plan_with(endpoint=endpoint or hierarchy(), subjects=DATED, **sections)


def reviewed(*rows, endpoint=None, **sections):
    return Reviewed(dated_plan(endpoint, **sections), subjects(*rows), cutoff=CUTOFF)


def decided(review):
    """Return treatment's wins and losses, by level."""
    figures = review.closed.endpoints["primary"].contrasts["Treatment"].figures
    return [[figures[name] for name in figures if name.startswith(side)] for side in ("wins_", "losses_")]
