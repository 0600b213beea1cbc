"""Which arm a masked review calls A, where there is no server to keep that secret."""

import json
from hashlib import sha256
from pathlib import Path

import pandas as pd

from app.analysis.masking import meaning
from app.analysis.results import Results
from app.cli.failure import Failure, read_file
from app.intake.key import Key
from app.plans.plan import Plan
from app.tables.findings import quoted
from app.tables.trial_data import TrialData

_SUBJECTS_IN_MASK = 20


def mask_text(plan: Plan, *, control_is_a: bool) -> str:
    """Return the contents of `mask.txt`."""
    return "".join(f"{letter} is {arm}\n" for arm, letter in meaning(plan, control_is_a=control_is_a).items())


def read_mask(path: Path, plan: Plan) -> bool:
    """Say whether a file like `mask.txt` makes the control arm A. Either of its lines is enough."""
    if not plan.can_be_masked:
        raise Failure("This plan's arms cannot be shown as A and B. Leave out --mask.")
    stated = _lines(read_file(path).decode("utf-8-sig", errors="replace"))
    for control_is_a in (True, False):
        if stated and stated <= _lines(mask_text(plan, control_is_a=control_is_a)):
            return control_is_a
    choices = " or ".join(f"“Arm A is {arm.name}”" for arm in plan.arms)
    raise Failure(f"{path} should be an earlier review's mask.txt, or hold only the line {choices}.")


def subjects_of_draw(plan: Plan, data: TrialData, previous: Results | None) -> list[str] | None:
    """Return the subjects from whom the letters are drawn. Once chosen they stay, so that the letters do.

    None stands for the first release's draw, which a trial that began with it keeps.
    """
    if previous and previous.mask_subjects != []:
        return previous.mask_subjects
    return _first_subjects(data).tolist() if plan.has_masked_reviews else []


def draw_mask(plan: Plan, data: TrialData, key: Key, subjects: list[str] | None) -> bool:
    """Decide from the key whether the control is arm A.

    The board can read the subjects' letters, and repeat the draw for both of their meanings. Both must fit, so the draw
    reads only who shares an arm with whom, and gives the letter of the first subject.
    """
    if subjects is None:
        return _toss(key.of(_first_subjects(data)).to_csv(lineterminator="\n"))
    if absent := [each for each in subjects if each not in key.table.index]:
        raise Failure(
            f"The letters A and B were drawn from subjects whom the key no longer has: {quoted(absent)}. "
            "Give the last masked review's mask.txt as --mask."
        )
    on_control = (key.table.loc[subjects, "assigned"] == plan.control.name).tolist()
    first_is_control = any(on_control[:1])
    return _toss(json.dumps([subjects, [each == first_is_control for each in on_control]])) == first_is_control


def _first_subjects(data: TrialData) -> pd.Index:
    return data.subjects.sort_values("enrolled", kind="stable").index[:_SUBJECTS_IN_MASK]


def _toss(text: str) -> bool:
    return sha256(text.encode()).digest()[0] % 2 == 0


def _lines(text: str) -> set[str]:
    return {" ".join(line.split()) for line in text.splitlines() if line.strip()}
