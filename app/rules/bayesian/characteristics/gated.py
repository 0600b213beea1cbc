"""Simulated trials of a gated Bayesian rule, together with the rules before it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np

from app.rules.base.characteristics.followed import FollowedTrials
from app.rules.base.characteristics.results import NORMAL_ONLY
from app.rules.bayesian.characteristics.normal import NormalCourse
from app.stats.columns import Whole
from app.stats.estimable import NotEstimable
from app.stats.operating.bayesian import BayesianJudge
from app.stats.operating.course import TwoArmCourse
from app.stats.operating.gated import RUNS, events_given, gated_endings
from app.stats.operating.lattice import Rates
from app.stats.operating.simulation import SEED
from app.stats.operating.tables import Tables
from app.stats.operating.tally import FUTILITY, GOES_ON, endings
from app.stats.sequential.boundaries import Bounds


@dataclass(frozen=True)
class Link:
    """One rule of a chain in one scenario. It has a `judge` of tables, or else a normal `course`."""

    correlation: float
    """With the rule before it."""
    rates: Rates | None = None
    judge: BayesianJudge | None = None
    course: NormalCourse | None = None


def follow_chain(chain: Sequence[Link], course: TwoArmCourse, *, obey_futility: bool) -> FollowedTrials | NotEstimable:
    """Return how the last rule fares. The first leads the trial. Raises TooLarge."""
    random, sizes = np.random.default_rng(SEED), [*course.interims, course.planned]
    if all(link.judge and link.rates for link in chain):
        codes = _of_tables(random, chain, course, sizes)
    elif all(link.course for link in chain):
        codes = _of_normal_estimates(random, chain, sizes)
    else:
        return NotEstimable("gated rules are followed only if all compare two rates, or all have a prior on the effect")
    if not obey_futility:
        codes[0] = [np.where(each == FUTILITY, GOES_ON, each) for each in codes[0]]
    approximation = None if all(link.judge and link.rates for link in chain) else NORMAL_ONLY
    return FollowedTrials(gated_endings(codes, sizes), "simulation", approximation=approximation)


def _of_tables(
    random: np.random.Generator, chain: Sequence[Link], course: TwoArmCourse, sizes: list[float]
) -> list[list[Whole]]:
    events = np.zeros((len(chain), 2, RUNS), dtype=np.int64)
    codes: list[list[Whole]] = [[] for _ in chain]
    rates, before = [link.rates for link in chain if link.rates], (0, 0)
    for review, size in enumerate(sizes):
        if review in course.idle and review < course.last:
            for own in codes:
                own.append(np.full(RUNS, GOES_ON))
            continue
        arms = course.arms(size)
        for arm, more in enumerate(now - then for now, then in zip(arms, before, strict=True)):
            new = random.binomial(more, rates[0][arm], RUNS)
            events[0, arm] += new
            for place in range(1, len(chain)):
                new = events_given(
                    random, new, more, (rates[place - 1][arm], rates[place][arm]), chain[place].correlation
                )
                events[place, arm] += new
        for link, own, truth, (treated, controls) in zip(chain, codes, rates, events, strict=True):
            assert link.judge is not None
            tables = Tables.likely(arms, truth)
            verdicts, _ = link.judge(review, course.planned, (), tables)
            own.append(verdicts[_place(treated, tables.treatment), _place(controls, tables.control)])
        before = arms
    return codes


def _place(counts: Whole, likely: Whole) -> Whole:
    return np.asarray(np.clip(counts, likely[0], likely[-1]) - likely[0])


def _of_normal_estimates(random: np.random.Generator, chain: Sequence[Link], sizes: list[float]) -> list[list[Whole]]:
    fractions, noise, codes = np.array(sizes)[:, None] / sizes[-1], np.zeros((len(sizes), RUNS)), []
    for link in chain:
        assert link.course is not None
        noise = link.correlation * noise + sqrt(1 - link.correlation**2) * random.standard_normal(noise.shape)
        scores = (
            np.cumsum(noise * np.sqrt(np.diff(fractions, axis=0, prepend=0)), axis=0) + link.course.drift * fractions
        )
        bounds = [look.bounds if (look := link.course.looks.get(n)) else Bounds() for n in range(1, len(sizes) + 1)]
        codes.append(
            [endings(z, each, obey_futility=True) for z, each in zip(scores / np.sqrt(fractions), bounds, strict=True)]
        )
    return codes
