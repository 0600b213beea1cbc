"""`interlock inspect`, `init` and `upload`."""

import json

import pytest

from app.cli.main import main
from app.intake.arrangement import Upload, read_uploads
from app.intake.drafting import draft_plan
from app.intake.files import read_tables
from app.plans.loading import load_plan
from tests.intake.test_files_formats import workbook
from tests.support.reviews import Reviewed, csv, read
from tests.support.site import synthetic


def drafted(*uploads, **options):
    tables = [table for each in uploads for table in read_tables(each.name, each.content)]
    return load_plan("plan.yaml", draft_plan(tables, **options))


def test_inspect_shows_the_largest_sheet_or_the_one_asked_for(tmp_path, capsys):
    path = tmp_path / "book.xlsx"
    path.write_bytes(workbook({"DM": [["id", "day"], ["a", "03/04/2024"]], "AE": [["id"], ["a"]]}))
    assert main(["inspect", str(path), "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert (shown["table"], shown["other_tables"], shown["rows"]) == ("dm", ["ae"], [["a", "03/04/2024"]])
    assert main(["inspect", str(path), "--json", "--table", "DM", "--date-order", "dmy"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"] == [["a", "2024-04-03"]]
    assert main(["inspect", str(path), "--table", "LB"]) == 1


def test_a_plan_drafted_from_an_example_runs(tmp_path):
    data = synthetic(100)
    for file in (*data.blinded, data.key):
        (tmp_path / file.name).write_bytes(file.content)
    command = ["init", *map(str, sorted(tmp_path.iterdir())), "--out", str(tmp_path / "plan.yaml")]
    assert (main(command), main(command)) == (0, 1)
    plan = load_plan("plan.yaml", (tmp_path / "plan.yaml").read_text())
    assert (plan.control.name, plan.adverse_events.term) == ("Placebo", "term")
    assert Reviewed(plan, *data.blinded, data.key).open.enrolled == 100


def test_the_datas_words_stay_text_in_a_draft():
    arms = ["001", "~", "a: [b] #c\nd", "1.10", "no"]
    rows = "".join(f'P{n},"{arms[n % 5]}",{n + 3},{["Alive", "Dead"][n % 2]}\n' for n in range(10))
    upload = csv("odd\n.csv", "patient: id,arm,os_months,status\n" + rows)
    plan = drafted(upload)
    assert sorted(str(arm.codes[0]) for arm in plan.arms) == sorted(arms)
    endpoint = plan.endpoints["primary"]
    assert (endpoint.time, endpoint.unit, endpoint.event) == ("os_months", "months", ("Dead",))
    assert read(plan, upload).key.table["assigned"].nunique() == 5


def test_blinded_data_gives_placeholder_arms_and_columns_can_be_named():
    upload = csv("s.csv", "id,q,pain\n" + "".join(f"{n},{'AB'[n % 2]},{n * 1.5}\n" for n in range(10)))
    assert ([arm.name for arm in drafted(upload).arms], drafted(upload).endpoints) == (["Control", "Treatment"], {})
    plan = drafted(upload, arm="Q", outcome="pain")
    assert (plan.key.assigned, plan.endpoints["primary"].type) == ("q", "continuous")


@pytest.mark.parametrize(
    ("pattern", "arms", "events"),
    [
        # From each folder's expected.json, or its paper.
        ("cdisc-pilot/adam/ad[sat]*.xpt", [86, 84, 84], 152),
        ("cdisc-pilot/sdtm/*.xpt", [86, 84, 84], 3),
        ("indo-rct/*.csv", [307, 295], 79),
        ("ist/*.csv", [9715, 9720], None),
    ],
)
def test_starter_plans_for_public_trials_run_unedited(public_data, pattern, arms, events):
    uploads = [Upload(path.name, path.read_bytes()) for path in public_data.glob(pattern)]
    plan = drafted(*uploads)
    enrolled = Reviewed(plan, *uploads).closed.enrolled.arms
    assert [enrolled[arm.name] for arm in plan.arms] == arms
    assert not {"CUMDOSE", "AVGDD", "TRT01PN"} & set(plan.open_columns())
    [outcome] = read(plan, *uploads).data.outcomes.values()
    assert events is None or outcome["value"].sum() == events


def test_a_diagnostic_trial_in_one_table_is_drafted_and_read():
    rows = "".join(f"{n},{40 + n},{n / 10},{['Good', 'Poor'][n > 6]}\n" for n in range(1, 12))
    upload = csv("cohort.csv", "id,age,marker,outcome\n" + rows)
    plan = drafted(upload, reference="Outcome")
    [endpoint] = plan.diagnostic.endpoints
    assert (endpoint.score, endpoint.threshold, endpoint.present) == ("marker", 0.6, ("Poor",))
    intake = read(plan, upload)
    assert (len(intake.data.readings), intake.key.table["reference:Marker"].sum()) == (11, 5)
    assert "outcome" not in plan.open_columns()


def test_the_cdisc_pilot_gives_the_same_results_from_all_its_formats(public_data):
    folder = public_data / "cdisc-pilot"
    subjects, events, times = (folder / f"adam/{name}.xpt" for name in ("adsl", "adae", "adtte"))
    sets = [[subjects, events, times], [*folder.glob("sas7bdat/*"), times]]
    sets += [list(folder.glob(f"dataset-json/ad*.{ending}")) for ending in ("json", "ndjson")]
    uploads = [[Upload(path.name, path.read_bytes()) for path in paths] for paths in sets]
    plan = drafted(*uploads[0])
    tables = read_uploads(plan, uploads[0])
    grids = {each.name: [list(each.frame), *each.frame.fillna("").to_numpy().tolist()] for each in tables}
    uploads.append([Upload("pilot.xlsx", workbook(grids))])
    first, *others = (Reviewed(plan, *files) for files in uploads)
    assert all((other.closed, other.open) == (first.closed, first.open) for other in others)
