"""`interlock analyze --listings`."""

import zipfile

from app.cli.main import main
from tests.support.basics import EXAMPLE, synthetic


def test_the_listings_have_every_subject_and_are_private(tmp_path):
    (tmp_path / "plan.yaml").write_text(EXAMPLE.plan_text)
    data = synthetic(100)
    for upload in (*data.blinded, data.key):
        (tmp_path / upload.name).write_bytes(upload.content)
    files = [str(each) for each in (tmp_path / "plan.yaml", *tmp_path.glob("*.csv"))]
    assert not main(["analyze", *files, "--out", str(tmp_path), "--listings"])
    with zipfile.ZipFile(tmp_path / "closed-listings.zip") as listings:
        assert len(listings.read("CLOSED 1 Subjects.csv").splitlines()) == 3 + 100
    assert (tmp_path / "closed-listings.zip").stat().st_mode & 0o077 == 0
