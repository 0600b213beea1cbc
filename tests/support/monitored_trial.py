"""A synthetic trial with every display of safety and conduct. tests/analysis/supporting/displays.R reads its tables."""

from datetime import date

import numpy as np
import pandas as pd

from app.intake.arrangement import Upload
from app.plans.loading import load_plan

CUTOFF = date(2024, 6, 30)
PLAN = """
title: A synthetic trial with every display
synthetic: true
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: id, site: site, enrolled: start, last_seen: seen, where: {column: start, is_not: null}}
adverse_events: {term: term, start: onset, serious: {column: serious, is: Y}}
tables: {vitals: {}, cases: {}}
populations: {kept: {label: Per protocol, where: {column: kept, is: Y}}}
conduct:
  death_date: death
  screening: {reason: why_not, reasons: {AGE: Too old}, open: true}
  discontinuation: {reason: reason, completed: {column: reason, is: Completed}, date: stop, open_reasons: []}
enrolment: {target: 200, start: 2023-07-01}
endpoints: {relief: {label: Relief, type: binary, column: relief, better: higher}}
analyses:
  - type: over-visits
    title: Vital signs and ECG
    table: vitals
    visit: visit
    date: taken
    shown_masked: true
    measures:
      - {label: Systolic pressure (mmHg), value: sbp, lower: 100, upper: 140}
      - {label: QTcF (ms), value: qtc, outliers: [{above: 450}, {of: change, above: 30}]}
  - {type: overview, rows: {Led to withdrawal: {column: action, is: Withdrawn}}}
  - {type: event-groups, groups: {Bleeding: {terms: [Nosebleed, bruise, Haematuria]}}}
  - {type: time-to-first-event}
  - {type: time-to-discontinuation}
  - type: visits-due
    table: vitals
    visit: visit
    date: taken
    schedule: {Week 4: 28, Week 12: 84, Week 24: 168}
    grace_days: 7
  - {type: backlog, title: Adjudication, table: cases, date: sent, done_date: decided, per: kind}
  - {type: site-reporting}
  - {type: exclusions, population: kept, reasons: {Too few doses: {column: doses, below: 5}}}
  - {type: description, title: Pressure, table: vitals, date: taken, by: visit, at: every,
     columns: {column: sbp, type: number}}
routine_reviews: {every_months: 6, masked: true}
reviews: [{name: First, subjects: 50}, {name: Second, subjects: 90}, {name: Final, subjects: 200}]
"""


def plan(*changes):
    """Load the plan, with each pair of an old and a new text replaced."""
    text = PLAN
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return load_plan("plan.yaml", text)


def tables(seed=1, n=90):
    """Draw the tables. The seed changes all that is closed, and nothing that is open."""
    random, place = np.random.default_rng(seed), np.arange(n)
    ids, start = np.char.add("S", (100 + place).astype(str)), np.datetime64("2023-07-01") + 4 * place
    is_treated, site = random.permutation(place % 2 == 0), place % 3 + 1
    dies, stops = (np.where(random.random(n) < p, random.integers(20, 170, n), 999) for p in (0.15, 0.3))
    end = np.minimum.reduce([dies, stops, np.full(n, 180)])

    def dates(days, who=place, when=True):
        return np.where(when, (start[who] + days).astype(str), "")

    subjects = {
        "id": ids,
        "arm": np.where(is_treated, "Drug", "Placebo"),
        "site": np.char.add("Site ", site.astype(str)),
        "start": dates(0),
        "seen": np.minimum(start + np.minimum(dies, 200), np.datetime64(CUTOFF)).astype(str),
        "death": dates(dies, when=dies < 999),
        "reason": np.select([end == dies, end == stops], ["", "Side effect"], "Completed"),
        "stop": dates(end, when=end != dies),
        "relief": (random.random(n) < 0.4).astype(int),
        "kept": np.where(place % 9 == 0, "N", "Y"),
        "doses": random.integers(0, 10, n),
    }
    failures = {"id": ["F1", "F2", "F3"], "why_not": ["AGE", "age", "Declined"]}
    who = np.repeat(place, random.poisson(np.where(site == 3, 0.1, 2.5)))
    events = {
        "id": ids[who],
        "term": random.choice(["Nosebleed", "Bruise", "Headache", "Rash"], who.size),
        "onset": dates((random.random(who.size) * np.minimum(dies, 200)[who]).astype(int), who),
        "serious": random.choice(["Y", "N"], who.size, p=[0.25, 0.75]),
        "action": random.choice(["Withdrawn", "Unchanged"], who.size, p=[0.15, 0.85]),
    }
    sent = random.integers(0, 100, 40)
    who = random.integers(0, n, 40)
    cases = {
        "id": ids[who],
        "kind": random.choice(["Stroke", "Bleed"], 40),
        "sent": dates(sent, who),
        "decided": dates(sent + random.integers(5, 90, 40), who, random.random(40) < 0.7),
    }
    visits = []
    for name, day in {"Screening": -14, "Day 1": 0, "Week 4": 28, "Week 12": 84, "Week 24": 168}.items():
        drift = is_treated * max(day, 0) / 12
        sbp, qtc = (random.normal(mean + drift, 12).round().astype(int) for mean in (122, 420))
        rows = pd.DataFrame({"id": ids, "visit": name, "taken": dates(day), "sbp": sbp, "qtc": qtc})
        visits.append(rows[(day < dies) & (random.random(n) < 0.9)])
    everyone = pd.concat([pd.DataFrame(subjects).astype(str), pd.DataFrame(failures)])
    return {
        "subjects": everyone,
        "events": pd.DataFrame(events),
        "cases": pd.DataFrame(cases),
        "vitals": pd.concat(visits),
    }


def uploads(drawn):
    return [Upload(f"{name}.csv", table.to_csv(index=False).encode()) for name, table in drawn.items()]
