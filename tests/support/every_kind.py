"""A synthetic trial with every kind of endpoint that compares arms, whose outcomes and key can be replaced."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from app.intake.arrangement import Upload

START = date(2023, 1, 1)
PLAN = """
title: A synthetic trial of every kind
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
enrolment: {target: 400, start: 2023-01-01, end: 2024-02-04}
baseline: [{column: age, label: Age, type: number}]
tables: {scores: {file: scores}, admissions: {file: admissions}, grades: {file: grades}}
endpoints:
  bleed: {label: Bleeding, type: binary, column: bled, better: lower, window_days: 20}
  weight: {label: Weight, type: continuous, column: weight, better: lower, window_days: 20}
  falls: {label: Falls, type: counts, column: falls, time: days_counted, better: lower}
  place:
    {label: Place, type: categorical, column: place, categories: [Home, Ward, Hospice], event: Home, better: higher}
  grade:
    label: Grade
    type: ordinal
    table: grades
    column: grade
    grades: [0, 1, 2, 3]
    death: {where: {column: died, is: Y}, code: 4}
    better: lower
    window_days: 20
  score:
    label: Score
    type: repeated-measures
    table: scores
    column: score
    visit: visit
    date: date
    visits: [{name: Week 1, day: 7}, {name: Week 2, day: 14}]
    better: lower
  admission:
    {label: Admission, type: recurrent-events, table: admissions, date: admitted, followed_until: left, better: lower}
  stroke:
    label: Stroke
    type: time-to-event
    since: randomised
    until: last_contact
    parts: [{label: Stroke, date: stroke_on}]
    better: lower
  relapse:
    label: Relapse
    type: competing-risks
    time: days
    status: first_event
    event: Relapse
    competing: Death
    no_event: Neither
    better: lower
  alive: {label: Time alive, type: restricted-mean, time: days, status: died, horizon: 10, better: higher}
  survival: {label: Survival, type: fixed-time-survival, time: days, status: died, horizon: 10, better: higher}
  fever: {label: Fever, type: case-split, time: days, status: fever}
  hierarchy:
    label: Hierarchy
    type: win-ratio
    levels:
      - {label: Death, type: time-to-event, time: days, status: died}
      - {label: Weight, type: continuous, column: weight, window_days: 20, better: lower}
  slope:
    label: Slope
    type: supplied
    estimand: Slope, from a joint model
    effect: Difference in slopes
    scale: difference
    better: lower
    window_days: 20
    expected: {effect: -1, standard_error: 0.3, subjects: 400}
rules:
  primary: {type: boundaries, endpoint: slope, efficacy: {method: lan-demets-obrien-fleming}}
reviews:
  - {name: Interim review, subjects: 100}
  - {name: Final analysis, subjects: 400}
"""


def with_supplied(plan):
    """Add the endpoint `slope` to the text of a plan, after its others."""
    return plan.replace("\nrules:", f"\n{PLAN[PLAN.index('  slope:') : PLAN.index('rules:')]}rules:", 1)


def cutoff_at(size):
    return START + timedelta(days=size)


def tables_of(size, seed):
    """Return the tables of a trial that enrols a subject a day. The seed decides the arms and outcomes, and no more."""
    random, day = np.random.default_rng(seed), np.arange(size)
    ids, followed = pd.Series(day).map("S{:03}".format), size - day

    def dates(days):
        return (pd.Timestamp(START) + pd.to_timedelta(days, unit="D")).strftime("%Y-%m-%d")

    def flags(chance=0.1 + 0.1 * seed):
        return np.where(random.random(size) < chance, "Y", "N")

    def within():
        return np.ceil(followed * random.random(size) ** 0.3)

    left = within()
    subjects = {"subject": ids, "site": day % 12, "randomised": dates(day), "last_seen": dates(day + followed)}
    subjects |= {"age": 40 + day % 37, "arm": np.where(flags(0.4 + 0.1 * seed) == "Y", "Drug", "Placebo")}
    subjects |= {"bled": flags(), "died": flags(), "fever": flags(), "days": within(), "days_counted": within()}
    subjects |= {"weight": np.where(flags() == "Y", np.nan, random.normal(70, 9, size).round(1))}
    subjects |= {"falls": random.poisson(seed, size), "place": random.choice(["Home", "Ward", "Hospice"], size)}
    subjects |= {"first_event": random.choice(["Relapse", "Death", "Neither"], size), "left": dates(day + left)}
    subjects |= {"last_contact": dates(day + left), "stroke_on": np.where(flags() == "Y", dates(day + left), "")}
    visits = [
        pd.DataFrame({"subject": ids, "visit": f"Week {week}", "date": dates(day + 7 * week)}).assign(
            score=random.normal(20, 5, size).round()
        )[(flags() == "N") & (7 * week <= followed)]
        for week in (1, 2)
    ]
    admissions = [
        pd.DataFrame({"subject": ids, "admitted": dates(day + left // part)})[flags() == "Y"] for part in (1, 3)
    ]
    return {
        "subjects": pd.DataFrame(subjects),
        "scores": pd.concat(visits),
        "admissions": pd.concat(admissions),
        "grades": pd.DataFrame({"subject": ids, "grade": random.integers(0, 4, size)})[flags() == "N"],
    }


def uploads_of(tables):
    return [Upload(f"{name}.csv", table.to_csv(index=False).encode()) for name, table in tables.items()]


def slope(seed, subjects):
    figures = {"difference": seed - 1.5, "standard_error": 6 * seed / subjects**0.5, "model": f"Model {seed}"}
    return {"endpoint": "slope", "arm": "Drug", "subjects": subjects - seed} | figures
