"""Seeded synthetic readings, laboratory counts and reference standard for a diagnostic trial."""

from dataclasses import dataclass
from zlib import crc32

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, logit, ndtri

from app.compat.diagnostic_section import Diagnostic
from app.endpoints.accuracy.fields import StatedPair
from app.endpoints.accuracy.reading.reference import ReferenceStandard
from app.language.section import Code, Probability, Section

Floats = NDArray[np.float64]
_FEED_STEP = 25


class PairTruth(Section):
    """Of subjects, at the plan's threshold."""

    prevalence: Probability
    sensitivity: Probability
    specificity: Probability


class DiagnosticTruth(Section):
    endpoints: dict[str, PairTruth]
    unlabelled: float = 0
    """The share of readings that the laboratory cannot judge."""
    grey: float = 0
    """The share of readings for which the device gives no verdict."""


def simulate_diagnostic(
    section: Diagnostic,
    truth: DiagnosticTruth,
    *,
    subject: str,
    ids: NDArray[np.str_],
    enrolled: NDArray[np.str_],
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Readings, feed and key. Scores are probabilities, so the plan's thresholds must lie between 0 and 1."""
    draws = _Draws(section, truth, ids, seed)
    tables = [draws.series(series, subject) for series in dict.fromkeys(each.series for each in section.endpoints)]
    rows = pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
    return (
        rows[[subject, *section.readings.columns()]],
        draws.feed(enrolled),
        rows[[subject, *ReferenceStandard([*section.as_endpoints().values()]).columns()]],
    )


@dataclass(frozen=True)
class _Draws:
    section: Diagnostic
    truth: DiagnosticTruth
    ids: NDArray[np.str_]
    seed: int

    def series(self, series: Code, subject: str) -> pd.DataFrame:
        """Indexed by the subject's place. Each subject gives one reading more than is counted, as a spare."""
        names, size = self.section.readings, len(self.ids)
        endpoints = [each for each in self.section.endpoints if each.series == series]
        count = max(each.first or 1 for each in endpoints) + 1 if names.order else 1
        has_label = self._uniform(f"{series} label", count) >= self.truth.unlabelled
        is_grey = self._uniform(f"{series} grey", count) < self.truth.grey
        columns = {subject: np.repeat(self.ids, count)}
        if names.series:
            columns[names.series] = np.full(size * count, str(series))
        if names.order:
            columns[names.order] = np.tile(np.arange(1, count + 1), size).astype(str)
        for each in endpoints:
            shows, score = self._readings(each, has_label)
            labels = np.where(shows, str(each.present[0]), str(each.absent[0]))
            columns[each.reference] = np.where(has_label, labels, "").ravel()
            columns[each.score] = np.where(is_grey, str(names.grey[0]), np.char.mod("%.3f", score)).ravel()
        return pd.DataFrame(columns, index=np.repeat(np.arange(size), count))

    def feed(self, enrolled: NDArray[np.str_]) -> pd.DataFrame:
        names = self.section.prevalence
        if names is None:
            return pd.DataFrame()
        read = np.arange(_FEED_STEP, len(self.ids) + 1, _FEED_STEP)
        positive = np.cumsum(self._has_condition(self.section.endpoints[0]))
        return pd.DataFrame({names.date: enrolled[read - 1], names.subjects: read, names.positive: positive[read - 1]})

    def _readings(self, endpoint: StatedPair, has_label: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], Floats]:
        """The first labelled readings are the ones counted, so one of them carries the subject's label and score."""
        truth, name, count = self.truth.endpoints[endpoint.name], endpoint.name, has_label.shape[1]
        is_counted = has_label & (has_label.cumsum(axis=1) <= (endpoint.first or count))
        carrier = (self._uniform(f"{name} carrier", count) + is_counted).argmax(axis=1)
        carries = np.arange(count) == carrier[:, None]
        has_condition = self._has_condition(endpoint)[:, None]
        shows = has_condition & (carries | (self._uniform(f"{name} again", count) < 0.4))
        centre = np.where(has_condition, ndtri(truth.sensitivity), -ndtri(truth.specificity))
        below = np.where(carries, 0, self._uniform(f"{name} below", count) * np.where(shows, 0.4, 1.2))
        latent = centre + ndtri(self._uniform(f"{name} score", 1)) - below
        return shows, expit(logit(endpoint.threshold) + endpoint.sign * latent)

    def _has_condition(self, endpoint: StatedPair) -> NDArray[np.bool_]:
        # Endpoints with one reference column share a severity, so the same subjects tend to have the condition.
        severity = self._uniform(f"{endpoint.reference} severity", 1)[:, 0]
        return severity < self.truth.endpoints[endpoint.name].prevalence

    def _uniform(self, purpose: str, columns: int) -> Floats:
        # A stream for each purpose, filled by row, so that a subject's values do not depend on how many come after.
        return np.random.default_rng([self.seed, crc32(purpose.encode())]).random((len(self.ids), columns))
