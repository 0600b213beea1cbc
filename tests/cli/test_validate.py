"""`interlock validate`. tests/calculators runs all its reference cases, so a few do here."""

from base64 import urlsafe_b64encode
from hashlib import sha256

import pytest

from app import __version__
from app.calculators.reference import reference_cases
from app.cli import validate
from app.cli.main import main
from app.cli.qualifying import installation
from app.stats.sequential.rules import KimDeMets, LanDeMetsOBrienFleming
from tests.support.reviews import text_of


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    cases = [case for case in reference_cases() if case.id in ("boundaries/ld-of-2", "one-proportion/no-null-rate")]
    monkeypatch.setattr(validate, "reference_cases", lambda: cases)

    def run():
        code = main(["validate", "--out", str(tmp_path)])
        assert (tmp_path / "qualification.pdf").read_bytes().startswith(b"%PDF")
        return code, text_of((tmp_path / "qualification.html").read_text(encoding="utf-8")), capsys.readouterr().out

    return run


def test_a_sound_installation_is_qualified(run):
    code, report, _ = run()
    assert code == 0
    for part in (
        "Qualified: all",
        f"Interlock {__version__}",
        "numpy ",
        "primary › z 2.945620176 2.945620176",
    ):
        assert part in report
    assert installation.installation().source_sha256 in report


def test_a_fault_planted_in_the_engine_fails_its_cases_and_the_review(run, monkeypatch):
    monkeypatch.setattr(LanDeMetsOBrienFleming, "log_between", staticmethod(KimDeMets(4).log_between))
    code, report, printed = run()
    assert code == 1
    assert "Not qualified" in report
    assert "boundaries/ld-of-2: efficacy_z[0] is 2.95" in printed
    assert "review/boundaries: boundaries.primary.looks[0].bounds.efficacy.z is 2.95" in printed
    assert "one-proportion" not in printed


def test_a_file_changed_since_it_was_installed_is_found(tmp_path, monkeypatch):
    source, record = tmp_path / "package" / "rules.py", tmp_path / "interlock_dsmb-1.dist-info" / "RECORD"
    digest = urlsafe_b64encode(sha256(b"alpha = 0.025").digest()).decode().rstrip("=")
    for file, text in ((source, "alpha = 0.025"), (record, f"package/rules.py,sha256={digest},13\n")):
        file.parent.mkdir()
        file.write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(installation, "_PACKAGE", source.parent.resolve())
    before = installation.installation().source_sha256
    assert [outcome.failures for outcome in installation.files_as_installed()] == [[]]
    source.write_text("alpha = 0.050")
    assert installation.files_as_installed()[0].failures[-1].name == "package/rules.py"
    assert installation.installation().source_sha256 != before
