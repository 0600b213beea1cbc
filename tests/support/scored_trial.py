"""A trial of one continuous score whose z at each size is chosen, for the server and the command line alike."""

import json
from datetime import date, timedelta
from itertools import count

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.stats import norm, ttest_ind

from app.cli.main import main
from app.intake.arrangement import Upload
from app.synthetic.simulation import SyntheticSnapshot
from tests.support.basics import ok

PLAN = """\
title: A synthetic trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 400}
endpoints:
  score: {label: Score, type: continuous, column: y, better: higher, expected: {difference: 0.3, sd: 1}}
reviews: [{name: Interim, subjects: 200}, {name: Final, subjects: 400}]
rules:
  primary: {type: boundaries, endpoint: score, efficacy: {method: lan-demets-obrien-fleming}}
"""
POCOCK = PLAN.replace("obrien-fleming", "pocock")
THREE_REVIEWS = PLAN.replace("{name: Final", "{name: Second, subjects: 300}, {name: Final")
RESIZING = PLAN + "  size: {type: blinded-reestimation, endpoint: score, power: 0.99, maximum: 500}\n"


def day(number):
    """Subject n is randomised on day n."""
    return date(2020, 1, 1) + timedelta(days=number - 1)


def scores(z_at):
    """The arms alternate, placebo first. At each size in `z_at`, the t test has exactly that z."""
    places = np.arange(max(z_at))
    values, start = np.random.default_rng(1).normal(size=len(places)), 0
    for size, z in sorted(z_at.items()):
        moved = (places >= start) & (places < size) & (places % 2 == 1)

        def excess(shift, size=size, z=z, moved=moved, values=values):
            shifted = (values + shift * moved)[:size]
            return norm.isf(ttest_ind(shifted[1::2], shifted[::2], alternative="greater").pvalue) - z

        reach = 0.8 * size / (size - start)
        values, start = values + brentq(excess, -reach, reach) * moved, size
    return values.round(6)


def cut(size, *, on_day=None, **columns):
    """The first subjects' snapshot and key."""
    table = pd.DataFrame({"subject": [f"S{n:04}" for n in range(size)]})
    key = table.assign(arm=["Drug" if n % 2 else "Placebo" for n in range(size)])
    subjects = table.assign(randomised=[day(n + 1) for n in range(size)], **{k: v[:size] for k, v in columns.items()})
    return SyntheticSnapshot(
        [Upload("subjects.csv", subjects.to_csv(index=False).encode())],
        Upload("key.csv", key.to_csv(index=False).encode()),
        day(on_day or size),
    )


def send(trial, data):
    ok(trial.upload_key(data.key))
    return ok(trial.upload(data.blinded, data.cutoff))


def hold(trial, data, **choices):
    return trial.review(send(trial, data), **choices)


def verdicts(trial, review):
    """The words of the closed report's first page."""
    summary = ok(trial.get("member", f"/reviews/{review['id']}/closed-report"))["sections"][0]
    return json.dumps(summary, ensure_ascii=False)


def primary(results):
    return results["closed"]["boundaries"]["primary"]


def efficacy_bounds(results, rule="primary"):
    return [look["used"]["efficacy_z"] for look in results["closed"]["trails"][rule]["looks"]]


class Files:
    """Runs `interlock analyze`, each time with the last results as `--previous`."""

    def __init__(self, folder):
        self.folder, self.out, self._numbers = folder, None, count(1)

    def plan(self, text):
        path = self.folder / f"plan-{next(self._numbers)}.yaml"
        path.write_text(text)
        return path

    def analyze(self, plan, data, *flags):
        """Return the results, or None for a refusal, which must have written nothing."""
        place = self.folder / f"review-{next(self._numbers)}"
        place.mkdir()
        for file in (*data.blinded, data.key):
            (place / file.name).write_bytes(file.content)
        previous = ["--previous", self.out / "results.json"] if self.out else []
        words = [self.plan(plan), *place.iterdir(), "--cutoff", data.cutoff, "--out", place / "out", *previous, *flags]
        if main(["analyze", *map(str, words)]):
            assert not (place / "out").exists()
            return None
        self.out = place / "out"
        return json.loads((self.out / "results.json").read_text())
