"""Uploading snapshots: mapping, comparison, quarantine, limits and the checks of a key."""

import html
import json
import re
import socket
from urllib.parse import urlsplit

import pytest
from sqlalchemy import text

from app.cli.main import main
from app.intake.arrangement import Upload
from app.trials import snapshots
from app.web.spool import Spool
from tests.support.reviews import csv
from tests.support.site import ok, refusal

PLAN = """
title: A synthetic trial
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, enrolled: randomised}
baseline: [{column: age, type: number}]
endpoints: {death: {label: Death, type: binary, column: died, better: lower}}
enrolment: {target: 200}
reviews: [{name: Interim, subjects: 60}, {name: Final, subjects: 200}]
"""
CUTOFF = "2024-06-30"
CLEAN = csv("s.csv", "subject,randomised,age,died\nA,2024-01-02,61,N\nB,2024-03-04,70,Y\nC,2024-08-01,55,N\n")
FOREIGN = csv("export.csv", "Patient No;Rand date;Age (years);Died?\nA;01/02/2024;61;no\nB;03/04/2024;70;yes\n")


@pytest.fixture
def ready(trial):
    trial.lock_plan(PLAN)
    return trial


def send(trial, *files, who="data-manager", page=False, **fields):
    address = f"{'' if page else '/api/v1'}/trials/{trial.id}/snapshots"
    parts = [("files", (file.name, file.content)) for file in files]
    return trial.site.person(who).post(address, files=parts, data={"cutoff": CUTOFF} | fields)


def manifest(trial, snapshot, who="data-manager"):
    return ok(trial.get(who, f"/snapshots/{snapshot['id']}"))


def submit(trial, path="", who="data-manager", **changes):
    """The preview's form as a browser would send it."""
    page = ok(trial.page(who, "/snapshots/pending"))
    fields = dict(re.findall(r'<input[^>]* name="(\w+)"[^>]* value="([^"]*)"', page))
    for name, options in re.findall(r'<select[^>]* name="([\w-]+)"(.*?)</select>', page, re.DOTALL):
        fields[name] = html.unescape("".join(re.findall(r'value="([^"]*)" selected', options)))
    return trial.site.person(who).post(f"/trials/{trial.id}/snapshots/pending{path}", data=fields | changes)


def stored(trial, table):
    with trial.site.store.unrestricted() as db:
        return db.scalars(text(f"SELECT t::text FROM {table} t WHERE trial_id = :id"), {"id": trial.id}).all()


def begun_upload(trial, size=None):
    """A connection on which all but the end of a request has been sent."""
    client, address = trial.site.person("data-manager"), urlsplit(trial.site.url)
    path, parts = f"/api/v1/trials/{trial.id}/snapshots", {"files": CLEAN.content}
    request = client.build_request("POST", path, files=parts, data={"cutoff": CUTOFF})
    headers = dict(request.headers) | ({"content-length": size} if size else {})
    head = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    connection = socket.create_connection((address.hostname, address.port), timeout=60)
    connection.sendall(f"POST {path} HTTP/1.1\r\n{head}\r\n".encode() + request.read()[:-60])
    return connection


def trial_of(size, **columns):
    arms = ["Placebo", "Drug"] * (size // 2)
    names = ",".join(["subject,randomised,age,died", *columns])
    lines = [
        ",".join([f"S{n},2024-01-02,{40 + n % 7},{'YNN'[n % 3]}", *(str(cell(n, arm)) for cell in columns.values())])
        for n, arm in enumerate(arms)
    ]
    key = "".join(f"S{n},{arm}\n" for n, arm in enumerate(arms))
    return csv("s.csv", "\n".join([names, *lines])), csv("key.csv", f"subject,arm\n{key}")


def test_other_names_are_previewed_proposed_settled_and_kept(ready):
    assert send(ready, FOREIGN, page=True).headers["location"].endswith("/snapshots/pending")
    page = ok(ready.page("data-manager", "/snapshots/pending"))
    assert page.count("Proposed: check it") == 4
    assert "<td>03/04/2024</td>" in page
    assert ok(ready.get("data-manager", "/snapshots")) == []
    assert ready.page("statistician", "/snapshots/pending").status_code == 303
    assert b"Patient No".hex() not in "".join(stored(ready, "staged_parts") + stored(ready, "staged_uploads"))

    assert submit(ready).headers["location"].endswith("/pending")
    assert "export.csv, row 2, column Rand date" in ready.page("data-manager", "/snapshots/pending").text
    assert "either its day or its month" in ready.page("data-manager", "/snapshots/pending/checks.csv").text
    page = ok(ready.site.person("data-manager").get(submit(ready, date_order="dmy").headers["location"]))
    assert "with 2 enrolled subjects" in page
    assert stored(ready, "staged_parts") == []

    later = Upload("export (2).csv", FOREIGN.content + b"C;05/07/2024;50;no\nD;07/05/2024;50;no\n")
    snapshot = ok(send(ready, later))
    [table] = manifest(ready, snapshot)["tables"]
    assert (snapshot["enrolled"], table["after_cutoff"], table["columns"]["died"]) == (3, 1, "Died?")
    ok(ready.upload_key(csv("key.csv", "subject,arm\nA,Drug\nB,Placebo\nD,Drug\n")))
    assert ok(ready.get("statistician", f"/snapshots/{snapshot['id']}/key-checks")) == []


def test_the_api_lists_all_faults_and_proposes_a_mapping_that_can_be_sent_back(ready):
    answer = send(ready, FOREIGN).json()
    assert len(answer["problems"]) == len(answer["findings"]) == 4
    mapping = json.dumps(answer["proposed_mapping"])
    assert ok(send(ready, FOREIGN, mapping=mapping, date_order="mdy"))["enrolled"] == 2
    assert "No column is called `years`" in refusal(
        send(ready, CLEAN, mapping='{"subjects": {"columns": {"age": "years"}}}')
    )
    assert "not understood" in refusal(send(ready, CLEAN, mapping="[1"))
    assert "date_order" in refusal(send(ready, CLEAN, date_order="ymd"))


def test_a_preview_can_be_discarded_and_one_replaced_in_another_window_is_not_stored(ready):
    send(ready, CLEAN, page=True, preview="yes")
    first = re.search(r'name="upload_id" value="(.+?)"', ready.page("data-manager", "/snapshots/pending").text)[1]
    send(ready, FOREIGN, page=True)
    assert "replaced by another" in submit(ready, upload_id=first).text
    submit(ready, "/discard")
    assert stored(ready, "staged_uploads") == stored(ready, "staged_parts") == stored(ready, "snapshots") == []
    assert ready.trail("open")[0]["action"] == "upload-discarded"


def test_the_same_upload_twice_is_one_snapshot_but_a_closed_twin_never_shows(ready):
    closed = ok(send(ready, CLEAN, who="statistician"))
    first = ok(send(ready, CLEAN))
    assert first["id"] != closed["id"]
    assert manifest(ready, first)["comparison"] is None
    assert ok(send(ready, Upload("s (1).csv", CLEAN.content))) == first
    assert sum("snapshot-file" in row for row in stored(ready, "contents")) == 2
    assert ok(send(ready, CLEAN, cutoff="2024-07-01"))["id"] != first["id"]


def test_a_closed_mapping_is_not_kept_for_the_data_manager(ready):
    mapping = json.dumps(send(ready, FOREIGN).json()["proposed_mapping"])
    before = send(ready, FOREIGN).text
    ok(send(ready, FOREIGN, who="statistician", mapping=mapping, date_order="dmy"))
    assert send(ready, FOREIGN).text == before


def test_a_snapshot_is_compared_with_the_one_before(ready):
    ok(send(ready, CLEAN))
    later = csv("s.csv", "subject,randomised,age,died\nC,2024-08-01,55,N\n=B,2024-08-01,55,N\nB,2024-03-04,70,N\n")
    snapshot = ok(send(ready, later, cutoff="2024-09-30"))
    since = manifest(ready, snapshot)["comparison"]
    assert (since["added"], since["gone"], since["changed"]) == (2, 1, {"Death": 1})
    assert "Since the snapshot of 30 Jun" in ready.page("data-manager", f"/snapshots/{snapshot['id']}").text
    lines = ready.get("data-manager", f"/snapshots/{snapshot['id']}/checks.csv").text.splitlines()
    assert lines[1].startswith('"no","s.csv","","","A","Enrolled in the snapshot of 2024-06-30, but gone')
    assert lines[2].startswith('"no","s.csv","4","died","B",')


@pytest.mark.parametrize("page", [False, True])
def test_a_blinded_upload_with_arms_is_quarantined_for_the_statistician_alone(ready, page):
    leaky, _ = trial_of(4, notes=lambda n, arm: f"{arm} tablets")
    reply = send(ready, leaky, Upload("broken.csv", b'a,b\n"'), page=page, preview="yes")
    assert (reply.status_code, "column notes: This looks like" in reply.text) == (422, True)
    assert "tablets" not in reply.text + str(ready.trail("open"))
    assert ready.trail("open")[0]["action"] == "possible-unblinding"
    assert stored(ready, "snapshots") == stored(ready, "staged_uploads") == []
    assert all(",closed," in row for row in stored(ready, "contents") + stored(ready, "quarantines"))
    assert "Open the quarantine" in ready.page("statistician", "/snapshots").text
    link = re.search(
        r'href=".*?(/snapshots/quarantine/file.*?)"', ready.page("statistician", "/snapshots/quarantine").text
    )
    assert ready.page("statistician", html.unescape(link[1])).content == leaky.content
    assert ready.page("data-manager", html.unescape(link[1])).status_code == 404


def test_what_a_key_shows_is_for_the_statistician_alone(ready):
    subjects, key = trial_of(60, dose=lambda n, arm: (arm == "Drug") * (100 + n))
    snapshot = ok(send(ready, subjects))
    paths = ["/snapshots", f"/snapshots/{snapshot['id']}", f"/snapshots/{snapshot['id']}/checks.csv"]
    before = [ready.page("data-manager", path).text for path in paths]
    ok(ready.upload_key(key))
    assert "has not been checked" in ready.page("statistician", "/snapshots").text
    assert "s.csv, column dose" in ready.page("statistician", f"{paths[1]}/key-checks").text
    assert "gave 1 finding." in ready.page("statistician", paths[1]).text
    assert "predicts the arm" not in json.dumps(ready.results(ready.review(snapshot)))

    ok(ready.upload_key(Upload("key.csv", key.content.replace(b"S0,Placebo\nS1,Drug", b"S1,Placebo"))))
    found = ok(ready.get("statistician", f"{paths[1]}/key-checks"))
    assert [(each["blocking"], each["subjects"]) for each in found] == [(True, ["S0"]), (False, ["S1"]), (False, [])]
    assert [ready.page("data-manager", path).text for path in paths] == before


def test_a_statisticians_arm_column_under_another_name_is_offered_as_the_key(ready):
    subjects, _ = trial_of(60, trt=lambda n, arm: arm)
    assert send(ready, subjects, who="statistician", page=True).headers["location"].endswith("/pending")
    page = ready.site.person("statistician").get(submit(ready, who="statistician").headers["location"])
    assert "It held the key, which was split off" in page.text
    disguised = '{"subjects": {"columns": {"age": "trt"}}}'
    assert "cannot stand in for `age`" in refusal(send(ready, subjects, who="statistician", mapping=disguised))


def test_files_are_stored_in_parts_and_come_back_whole(ready, monkeypatch):
    monkeypatch.setattr("app.web.uploads.CHUNK", 100)
    subjects, key = trial_of(60)
    snapshot = ok(send(ready, subjects, key, who="statistician"))
    assert sum("snapshot-file" in row for row in stored(ready, "contents")) > 10
    assert ready.results(ready.review(snapshot))["closed"]["enrolled"]["arms"] == {"Placebo": 30, "Drug": 30}


def test_an_upload_that_fails_or_breaks_off_leaves_nothing(ready, monkeypatch):
    before = stored(ready, "contents")
    begun_upload(ready).close()
    monkeypatch.setattr(snapshots.keys, "keep_split_key", lambda *_: 1 / 0)
    assert send(ready, *trial_of(4), who="statistician").status_code == 500
    assert (stored(ready, "snapshots"), stored(ready, "contents")) == ([], before)


def test_past_a_limit_an_upload_is_refused(ready, monkeypatch):
    monkeypatch.setenv("INTERLOCK_SNAPSHOT_ROWS", "2")
    assert "more rows than the limit of 2" in refusal(send(ready, CLEAN))
    with begun_upload(ready, size=2_000_000_001) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_waiting_file_is_not_on_disk_in_clear():
    content = b"S1,Placebo\n" * 150_000
    with Spool() as spool:
        for start in range(0, len(content), 65_537):
            spool.write(content[start : start + 65_537])
        spool._file.seek(0)
        assert spool._file._rolled
        assert b"Placebo" not in spool._file.read()
        spool.seek(7)
        assert spool.read(20) + spool.read() == content[7:]


def test_the_command_line_uploads_with_a_token(ready, tmp_path, monkeypatch, capsys):
    body = {"trial_id": ready.id, "name": "Export", "scope": "upload", "days": 1} | ready.site.credentials(
        "data-manager"
    )
    token = ok(ready.site.person("data-manager").post("/api/v1/tokens", json=body))["token"]
    file, mapping, checks = (tmp_path / name for name in ("export.csv", "mapping.json", "checks.csv"))
    file.write_bytes(FOREIGN.content)
    command = ["upload", str(file), "--server", ready.site.url, "--trial", ready.id, "--cutoff", CUTOFF]
    monkeypatch.setenv("INTERLOCK_TOKEN", f"{token}x")
    assert (main(command), "does not accept the token" in capsys.readouterr().err) == (1, True)
    monkeypatch.setenv("INTERLOCK_TOKEN", token)
    assert main([*command, "--checks", str(checks)]) == 1
    assert checks.read_text().count("the file does not have it") == 4
    mapping.write_text(capsys.readouterr().err.partition("--mapping:")[2])
    assert main([*command, "--mapping", str(mapping), "--date-order", "dmy"]) == 0
    assert "with 2 subjects enrolled by 2024-06-30" in capsys.readouterr().out


def test_the_trial_is_not_locked_while_files_are_parsed_or_written(ready, monkeypatch):
    ok(send(ready, CLEAN))
    answers = []

    def after_a_read(work):
        def stalled(*given, **options):
            done = work(*given, **options)
            answers.append(ready.site.person("administrator").get(f"/trials/{ready.id}/audit?chain=closed", timeout=20))
            return done

        return stalled

    monkeypatch.setattr(snapshots.examining, "examine", after_a_read(snapshots.examining.examine))
    monkeypatch.setattr(snapshots, "write_files", after_a_read(snapshots.write_files))
    ok(send(ready, CLEAN, cutoff="2024-07-01"))
    assert [answer.status_code for answer in answers] == [200, 200]
