"""One review of a small synthetic trial, from files to reports, by `interlock analyze` itself."""

import json
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from app.calculators.reference import Outcome, Value, paired
from app.cli.main import main

_PLAN = """\
title: A synthetic trial for qualifying an installation
synthetic: true
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject}
enrolment: {target: 800}
endpoints:
  death: {label: Death, type: binary, column: died, better: lower}
rules:
  primary: {type: boundaries, endpoint: death, efficacy: {method: lan-demets-obrien-fleming}}
reviews: [{name: Interim analysis, subjects: 400}, {name: Final analysis, subjects: 800}]
"""
_DEATHS, _ARM_SIZE = {"Drug": 40, "Placebo": 66}, 200
_SOURCE = (
    "R 4.2.2: prop.test(c(40, 66), c(200, 200), correct = FALSE) and fisher.test; rpact 3.3.4: "
    'getDesignGroupSequential(typeOfDesign = "asOF", informationRates = c(0.5, 1))'
)
_EXPECTED = {
    "endpoints": {
        "death": {
            "outcomes": {"arms": {arm: {"events": deaths, "n": _ARM_SIZE} for arm, deaths in _DEATHS.items()}},
            "contrasts": {"Drug": {"fisher_p": 0.004492616148}},
        }
    },
    "boundaries": {
        "primary": {
            "z": 2.945620176,
            "outcome": "continue",
            "looks": [{"bounds": {"efficacy": {"z": z}}} for z in (2.962588043, 1.968595646)],
        }
    },
}
_BY_DESIGN = "Interlock's own specification"


def whole_review() -> list[Outcome]:
    try:
        first, swapped = (_analysed(arms) for arms in (["Drug", "Placebo"], ["Placebo", "Drug"]))
        figures = paired(_EXPECTED, json.loads(first["results.json"])["closed"])
        reports = [
            Value("closed.html gives z = 2.946", True, b"2.946" in first["closed.html"]),
            Value("closed.pdf is a PDF", True, first["closed.pdf"].startswith(b"%PDF")),
            Value("closed.html changes with the key", True, first["closed.html"] != swapped["closed.html"]),
            *(
                Value(f"{name} ignores the key", True, first[name] == swapped[name])
                for name in ("open.html", "open.pdf")
            ),
        ]
    except Exception as error:
        return [Outcome(name="review/run", values=[Value("error", None, repr(error))], tolerance=0, source=_BY_DESIGN)]
    return [
        *(Outcome(name=f"review/{_label(each)}", values=[each], tolerance=1e-6, source=_SOURCE) for each in figures),
        *(Outcome(name="review/reports", values=[each], tolerance=0, source=_BY_DESIGN) for each in reports),
    ]


def _label(value: Value) -> str:
    return value.name.split(".")[0]


def _analysed(arms: list[str]) -> dict[str, bytes]:
    """Analyse a made-up trial whose key gives these arms to its two halves, and return the files written."""
    died = [int(number < deaths) for deaths in _DEATHS.values() for number in range(_ARM_SIZE)]
    files = {
        "plan.yaml": _PLAN,
        "subjects.csv": "subject,died\n" + "".join(f"S{number},{each}\n" for number, each in enumerate(died)),
        "key.csv": "subject,arm\n" + "".join(f"S{n},{arms[n // _ARM_SIZE]}\n" for n in range(len(died))),
    }
    with TemporaryDirectory() as name, redirect_stdout(StringIO()):
        folder = Path(name)
        for file, text in files.items():
            (folder / file).write_text(text, encoding="utf-8")
        if main(["analyze", *(str(folder / file) for file in files), "--out", str(folder / "out")]) != 0:
            raise RuntimeError("interlock analyze refused the synthetic trial")
        return {path.name: path.read_bytes() for path in (folder / "out").iterdir() if path.is_file()}
