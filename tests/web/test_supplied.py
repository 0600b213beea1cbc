"""A supplied estimate on the server: given by the form or the API, closed, and recomputed from the archive."""

import json
import logging
import zipfile
from datetime import date

from pytest import approx

from app.cli.archives import archive, verify
from app.trials.worker import work_until_idle
from tests.endpoints.supplied.cases import enrolled, entry, plan_of
from tests.support.site import SECRET, ok

MARKER = "PLANTEDMODEL"
FORM = {"review": "1", "supplied-1-endpoint": "primary", "supplied-1-arm": "Treatment"}
TYPED = {"difference": "−0.918273", "standard_error": "0.42", "subjects": "100", "model": MARKER}


def started(site, code=None):
    trial = site.new_trial(code=code)
    trial.lock_plan(plan_of().model_dump_json(exclude_unset=True, by_alias=True))
    return trial, ok(trial.upload([enrolled(100)], date(2025, 1, 31), who="statistician"))


def submit(trial, snapshot, typed):
    fields = FORM | {f"supplied-1-{name}": text for name, text in typed.items()} | {"snapshot_id": snapshot["id"]}
    return trial.site.person("statistician").post(f"/trials/{trial.id}/runs", data=fields)


def test_it_goes_from_the_form_to_the_board_and_the_archive(site, tmp_path, monkeypatch, capsys, caplog):
    caplog.set_level(logging.DEBUG)
    trial, snapshot = started(site, "SUPPLIED")
    assert 'name="supplied-1-standard_error"' in trial.page("statistician", "/reviews").text
    assert "supplied-1" not in trial.page("member", "/reviews").text
    assert submit(trial, snapshot, dict.fromkeys(TYPED, " ")).status_code == 422
    refused = submit(trial, snapshot, TYPED | {"standard_error": "0,42"})
    assert (refused.status_code, f'value="{MARKER}"' in refused.text) == (422, True)
    assert ok(trial.get("statistician", "/runs")) == []
    assert submit(trial, snapshot, TYPED).status_code == 303
    work_until_idle(site.store)
    first = ok(trial.release(ok(trial.get("statistician", "/runs"))[0]))
    assert trial.results(first)["closed"]["boundaries"]["primary"]["z"] == approx(0.918273 / 0.42)
    second = trial.review(snapshot, correction="The sign", supplied=[entry(difference=0.918273, standard_error=0.42)])
    assert trial.results(second)["closed"]["boundaries"]["primary"]["z"] == approx(-0.918273 / 0.42)
    assert MARKER not in caplog.text + json.dumps([trial.trail("open"), trial.trail("closed")])
    monkeypatch.setattr("app.cli.running.start_logging", lambda: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setenv("INTERLOCK_DATABASE_URL", site.store.url.render_as_string())
    monkeypatch.setenv("INTERLOCK_SECRET", SECRET)
    archive(home=None, code="SUPPLIED", out=tmp_path / "trial.zip", review=None)
    with zipfile.ZipFile(tmp_path / "trial.zip") as packed:
        assert json.loads(packed.read("reviews/1/recipe.json"))["supplied"][0]["model"] == MARKER
    verify(file=tmp_path / "trial.zip")
    assert capsys.readouterr().out.count("every result is the same") == 2


def test_a_dry_run_needs_no_figures_and_takes_none(site):
    trial, snapshot = started(site)
    body = {"snapshot_id": snapshot["id"]}
    real = [entry(difference=1, standard_error=1)]
    assert trial.post("statistician", "/runs/dry", json=body | {"supplied": real}).status_code == 422
    run = ok(trial.post("statistician", "/runs/dry", json=body))
    work_until_idle(site.store)
    assert "made up for a dry run" in trial.get("statistician", f"/runs/{run['id']}/closed-report").text
    for who in ("sponsor", "data-manager", "member"):
        assert trial.post(who, "/runs", json=body | {"supplied": [{"ratio": -1}]}).status_code == 404
