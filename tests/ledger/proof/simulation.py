"""Simulated trials of correlated endpoints, in the normal model. It imports nothing from the product."""

import numpy as np

TRIALS = 1_000_000


def correlated_normals(endpoints, stages, correlation):
    """Draw standard normals by endpoint, stage and trial. Endpoints are correlated, and stages are independent."""
    independent = np.random.default_rng(20).standard_normal((endpoints, stages, TRIALS), dtype=np.float32)
    mixing = np.linalg.cholesky(np.full((endpoints, endpoints), correlation) + (1 - correlation) * np.eye(endpoints))
    return np.tensordot(mixing.astype(np.float32), independent, axes=1)


def null_z(endpoints, fractions, correlation):
    """Draw z by endpoint, look and trial, with no effect."""
    steps = np.sqrt(np.diff([0, *fractions]), dtype=np.float32)[:, None]
    scores = np.cumsum(steps * correlated_normals(endpoints, len(fractions), correlation), axis=1)
    return scores / np.sqrt(fractions, dtype=np.float32)[:, None]


def with_drift(z, fractions, drifts):
    """Give each endpoint an effect, which is its expected z at full information."""
    return z + np.outer(drifts, np.sqrt(fractions)).astype(np.float32)[:, :, None]


def rejections(z, bounds_after):
    """Find the review at which each trial rejects each hypothesis, or 0 if it does not.

    `bounds_after(review, rejected_at)` gives each hypothesis's bounds for the looks so far, in a trial whose hypotheses
    were rejected at those reviews. The trials are sorted by that history, so that it is asked once for each.
    """
    endpoints, looks, trials = z.shape
    rejected_at = np.zeros((endpoints, trials), dtype=np.int8)
    waiting = [(1, (0,) * endpoints, np.arange(trials))]
    while waiting:
        review, history, members = waiting.pop()
        if review > looks or all(history):
            continue
        bounds, crossed = bounds_after(review, history), np.zeros(len(members), dtype=np.int8)
        for each in (each for each in range(endpoints) if not history[each]):
            for look, bound in enumerate(bounds[each]):
                crossed |= (z[each, look, members] >= bound).astype(np.int8) << each
        for pattern in np.flatnonzero(np.bincount(crossed)):
            group, new = members[crossed == pattern], [each for each in range(endpoints) if pattern >> each & 1]
            rejected_at[np.ix_(new, group)] = review
            after = tuple(review if each in new else at for each, at in enumerate(history))
            waiting.append((review if new else review + 1, after, group))
    return rejected_at


def standard_error(chance):
    return (chance * (1 - chance) / TRIALS) ** 0.5
