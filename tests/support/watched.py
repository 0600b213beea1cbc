"""A small trial on the server whose snapshots are judged between reviews."""

import json
from datetime import date

from app.intake.arrangement import Upload
from app.trials.worker import work_until_idle
from tests.support.basics import ok

SUBJECTS = range(1, 21)
PLAN = json.dumps(
    {
        "title": "A synthetic trial with a pause rule",
        "arms": [{"name": "Placebo", "control": True}, {"name": "Drug"}],
        "subjects": {"id": "id", "enrolled": "enrolled"},
        "enrolment": {"target": 60},
        "adverse_events": {"term": "term", "organ_class": "organ", "treatment_emergent": "emergent"},
        "endpoints": {"death": {"label": "Death", "type": "binary", "column": "died", "better": "lower"}},
        "rules": {
            "pause": {
                "type": "pause",
                "events": {"label": "Grade 4 <events>", "where": {"column": "grade", "is": 4}},
                "at_least": 2,
                "arms": "Drug",
            }
        },
        "reviews": [
            {"name": "Interim", "subjects": 20, "when": {"endpoint": "death", "arm": "Placebo", "events": 4}},
            {"name": "Final", "subjects": 60},
        ],
    }
)


def files(grave=(1, 2, 3), died=(1, 2, 3, 11)):
    subjects = "".join(f"{each},2024-01-{each:02},{int(each in died)}\n" for each in SUBJECTS)
    events = "".join(f"{each},Sepsis,Infections,Y,{4 if each in grave else 1}\n" for each in SUBJECTS)
    return [
        Upload("subjects.csv", f"id,enrolled,died\n{subjects}".encode()),
        Upload("events.csv", f"id,term,organ,emergent,grade\n{events}".encode()),
    ]


def key(on_drug, subjects=SUBJECTS):
    lines = "".join(f"{each},{'Drug' if each in on_drug else 'Placebo'}\n" for each in subjects)
    return Upload("key.csv", f"id,arm\n{lines}".encode())


# Under the first, Drug has three grade 4 events and Placebo one death. Under the second, it is none and three.
ALARMING, QUIET = key(range(1, 11)), key(range(11, 21))


def upload(trial, day=1, **contents):
    return ok(trial.upload(files(**contents), date(2024, 2, day)))


def judged(trial, who="chair"):
    work_until_idle(trial.site.store)
    return ok(trial.get(who, "/alerts"))


def alerts_in(snapshot):
    return [each["headline"] for each in snapshot["verdicts"] if each["tone"] == "alert"]
