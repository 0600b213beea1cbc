"""Which arm `interlock analyze` calls A."""

import json
from pathlib import Path
from random import Random

import pytest

from app.cli.main import main
from app.cli.mask import draw_mask, subjects_of_draw
from tests.support.reviews import counts, plan_with, read, subjects_of

REVIEWS = [
    {"name": "First", "subjects": 20, "tests": "safety", "masked": True},
    {"name": "Second", "subjects": 30, "tests": "safety", "masked": True},
    {"name": "Final", "subjects": 200},
]
PLAN = plan_with(reviews=REVIEWS)


def letters_of(arms):
    intake = read(PLAN, subjects_of({"arm": arms, "y": [0] * len(arms)}))
    control_is_a = draw_mask(PLAN, intake.data, intake.key, subjects_of_draw(PLAN, intake.data, None))
    return "".join("A" if (arm == "C") == control_is_a else "B" for arm in arms)


def test_the_subjects_letters_fit_both_meanings():
    lists = [Random(seed).choices("CT", k=24) for seed in range(8)]
    letters = [letters_of(arms) for arms in lists]
    assert letters == [letters_of(["T" if arm == "C" else "C" for arm in arms]) for arms in lists]
    assert {each[0] for each in letters} == {"A", "B"}


@pytest.fixture
def mask_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("app.cli.analyze.written", lambda *_: b"")
    Path("plan.json").write_text(PLAN.model_dump_json(by_alias=True, exclude_defaults=True))

    def run(number, *options, controls=None):
        Path("subjects.csv").write_bytes(counts((2, 18), (0, controls or 10 * number)).content)
        command = ["analyze", "plan.json", "subjects.csv", "--review", str(number), "--cutoff", f"2024-0{number}-01"]
        failed = main([*command, "--out", str(number), *options])
        return (
            None
            if failed
            else next(line for line in Path(f"{number}/mask.txt").read_text().splitlines() if "Control" in line)
        )

    return run


def test_the_statistician_can_state_the_letters(mask_of, capsys):
    for line in ("Arm A is Control", "Arm B is Control"):
        Path("coin.txt").write_text(f"\ufeff{line} \r\n", encoding="utf-8")
        assert mask_of(1, "--mask", "coin.txt") == mask_of(2, "--mask", "1/mask.txt") == line
    assert "Nor is results.json" in capsys.readouterr().out
    for text in ("", "Arm A is Control\nArm A is Treatment", "Arm A is Placebo"):
        Path("coin.txt").write_text(text)
        assert mask_of(1, "--mask", "coin.txt") is None
        assert "“Arm A is Control” or “Arm A is Treatment”" in capsys.readouterr().err


def test_a_trial_keeps_the_draw_with_which_it_began(mask_of, capsys):
    first, file = mask_of(1), Path("1/results.json")
    # With no dates of enrolment, subjects 100 and up sort among the first.
    assert {mask_of(2, "--previous", str(file), controls=each) for each in (20, 86, 90, 95)} == {first}
    assert mask_of(2, "--previous", str(file), controls=5) is None
    assert "Give the last masked review's mask.txt as --mask." in capsys.readouterr().err
    file.write_text(json.dumps({k: v for k, v in json.loads(file.read_text()).items() if k != "mask_subjects"}))
    # This is what version 0.1.0 gave these subjects.
    assert first != mask_of(2, "--previous", str(file)) == "Arm B is Control"
    assert json.loads(Path("2/results.json").read_text())["mask_subjects"] is None
