"""Laboratory shifts, and the liver tests as multiples of the upper limit of normal."""

import numpy as np
import pandas as pd

from app.record import Record
from app.tables.groups import Arms, ByArm, count
from app.tables.values.column import positions_in

LIVER_NAMES = {"alt": "ALT", "ast": "AST", "bilirubin": "Bilirubin"}
ENZYME_LIMIT, BILIRUBIN_LIMIT = 3.0, 2.0
ROSE, FELL = "Rose above normal", "Fell below normal"

_BEFORE = ("Low", "Normal", "High", "Missing")
_AFTER = ("Low", "Normal", "High", "Low and high")
_MULTIPLES = {"alt": (3, 5, 10), "ast": (3, 5, 10), "bilirubin": (2,)}
# Subjects closer than this, in powers of ten, are one point of the plot.
_GRID = 0.02


class Share(Record):
    name: str
    subjects: ByArm[int]
    of: ByArm[int]


class Shift(Record):
    before: str
    after: str
    subjects: ByArm[int]


class LaboratoryTest(Record):
    name: str
    tested: ByArm[int]
    """Subjects with a result after the baseline."""
    rose: Share
    fell: Share
    shifts: list[Shift]


class LiverResults(Record):
    shares: list[Share]
    both: Share
    points: dict[str, list[tuple[float, float]]]
    """By arm: each subject's highest ALT or AST, and highest bilirubin. A single arm has a blank name."""


class LaboratoryResults(Record):
    at_risk: ByArm[int]
    tests: list[LaboratoryTest]
    liver: LiverResults | None


def laboratory(rows: pd.DataFrame, peaks: pd.DataFrame | None, members: pd.Series, arms: Arms) -> LaboratoryResults:
    return LaboratoryResults(
        at_risk=count(members, arms),
        tests=[shifts_of(str(name), part, members, arms) for name, part in rows.groupby("test")],
        liver=None if peaks is None else _liver(peaks, members, arms),
    )


def liver_peaks(rows: pd.DataFrame | None, subjects: pd.Index) -> pd.DataFrame:
    """Return each subject's highest liver tests after the baseline, as multiples of the upper limit.

    The columns are `alt`, `ast`, `bilirubin`, `enzyme` (the higher of the first two) and `both`, which flags those with
    the enzyme above its limit and bilirubin at or above its own.
    """
    if rows is None:
        return pd.DataFrame(np.nan, index=subjects, columns=[*LIVER_NAMES, "enzyme"]).assign(both=False)
    rows = rows[~rows["is_baseline"] & rows["liver"].notna() & (rows["upper"] > 0)]
    # Rounded, so that 3.3 over a limit of 1.1 is three times it and no more.
    multiples = (rows["value"] / rows["upper"]).round(10)
    peaks = pd.DataFrame(
        {
            name: multiples[rows["liver"] == name].groupby(rows["subject"]).max().reindex(subjects)
            for name in LIVER_NAMES
        }
    )
    peaks["enzyme"] = peaks[["alt", "ast"]].max(axis="columns")
    return peaks.assign(both=(peaks["enzyme"] > ENZYME_LIMIT) & (peaks["bilirubin"] >= BILIRUBIN_LIMIT))


def shift_flags(rows: pd.DataFrame, members: pd.Series) -> pd.DataFrame:
    """Flag the subjects of each count of one test's shifts, from the rows that `shifts_of` takes.

    The columns are `tested`, `from X` and `to X` for each state, and ROSE and FELL, each with its `of: ` denominator.
    """
    rows = rows.assign(low=rows["value"] < rows["lower"], high=rows["value"] > rows["upper"])
    (has_before, was_low, was_high), (has_after, low, high) = (
        _by_subject(rows[chosen], members.index) for chosen in (rows["is_baseline"], ~rows["is_baseline"])
    )
    tested = members & has_after
    before = (was_low, has_before & ~was_low & ~was_high, was_high, ~has_before)
    after = (low & ~high, ~low & ~high, high & ~low, low & high)
    flags = {"tested": tested, ROSE: high, FELL: low}
    flags |= {f"from {name}": each for name, each in zip(_BEFORE, before, strict=True)}
    flags |= {f"to {name}": each for name, each in zip(_AFTER, after, strict=True)}
    flags[f"of: {ROSE}"] = tested & ~was_high & bool(rows["upper"].notna().any())
    flags[f"of: {FELL}"] = tested & ~was_low & bool(rows["lower"].notna().any())
    return pd.DataFrame(flags)


def shifts_of(name: str, rows: pd.DataFrame, members: pd.Series, arms: Arms) -> LaboratoryTest:
    """Count the shifts in one test, from rows with `subject`, `value`, `lower`, `upper` and `is_baseline`."""
    flags = dict(shift_flags(rows, members).items())
    shifts = [
        Shift(before=start, after=end, subjects=count(moved, arms))
        for start in _BEFORE
        for end in _AFTER
        if (moved := flags["tested"] & flags[f"from {start}"] & flags[f"to {end}"]).any()
    ]
    rose, fell = (_share(each, flags[each], flags[f"of: {each}"], arms) for each in (ROSE, FELL))
    return LaboratoryTest(name=name, tested=count(flags["tested"], arms), rose=rose, fell=fell, shifts=shifts)


def _by_subject(rows: pd.DataFrame, subjects: pd.Index) -> tuple[pd.Series, pd.Series, pd.Series]:
    """Flag the subjects who have any of these results, those with a low one, and those with a high one."""
    places = positions_in(rows["subject"], subjects)
    found, low, high = (
        pd.Series(np.bincount(chosen, minlength=len(subjects)) > 0, index=subjects)
        for chosen in (places, places[rows["low"]], places[rows["high"]])
    )
    return found, low, high


def _share(name: str, flags: pd.Series, among: pd.Series, arms: Arms) -> Share:
    return Share(name=name, subjects=count(among & flags, arms), of=count(among, arms))


def _raised(peaks: pd.DataFrame, test: str, times: float) -> tuple[str, pd.Series]:
    if test == "bilirubin":
        return f"{LIVER_NAMES[test]} at least {times} times", peaks[test] >= times
    return f"{LIVER_NAMES[test]} above {times} times", peaks[test] > times


def liver_flags(peaks: pd.DataFrame) -> dict[str, tuple[pd.Series, pd.Series]]:
    """Flag, for each row of the table of liver tests, who counts and who was tested. Possible Hy's law comes last."""
    found = {}
    for test, multiples in _MULTIPLES.items():
        for times in multiples if peaks[test].notna().any() else ():
            name, flags = _raised(peaks, test, times)
            found[name] = flags, peaks[test].notna()
    both = f"ALT or AST above {ENZYME_LIMIT:g} times, and bilirubin at least {BILIRUBIN_LIMIT:g}"
    return found | {both: (peaks["both"], peaks["enzyme"].notna() & peaks["bilirubin"].notna())}


def _liver(peaks: pd.DataFrame, members: pd.Series, arms: Arms) -> LiverResults:
    *shares, both = (_share(name, flags, members & of, arms) for name, (flags, of) in liver_flags(peaks).items())
    paired = members & peaks["enzyme"].notna() & peaks["bilirubin"].notna()
    return LiverResults(
        shares=shares,
        both=both,
        points={arm: _points(peaks[paired & flags]) for arm, flags in (arms or {"": paired}).items()},
    )


def _points(peaks: pd.DataFrame) -> list[tuple[float, float]]:
    values = peaks[["enzyme", "bilirubin"]].clip(lower=0.01)
    cells = np.ceil(np.log10(values.to_numpy() / [ENZYME_LIMIT, BILIRUBIN_LIMIT]) / _GRID)
    is_repeat = pd.DataFrame(cells).assign(both=peaks["both"].to_numpy()).duplicated().to_numpy()
    return [(x, y) for x, y in values[~is_repeat].round(3).to_numpy().tolist()]
