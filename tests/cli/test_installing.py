"""Installed away from the checkout, from a wheel or a git URL, the demo must find everything that it needs."""

import json
import re
import shutil
import sys
from pathlib import Path

import httpx
import pytest

from app.synthetic.examples import example_names, load_example
from tests.support.processes import run, started
from tests.support.routes import SIGNED_IN

ROOT = Path(__file__).parents[2]
SOURCES = [
    "app",
    "migrations",
    "templates",
    "static",
    "examples",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    ".gitignore",
]


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as it is now, committed."""
    folder = tmp_path_factory.mktemp("repository")
    for name in SOURCES:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    for command in (["init"], ["add", "."], ["commit", "--message", "Everything"]):
        run(
            "git",
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "commit.gpgsign=false",
            *command,
            cwd=folder,
        )
    return folder


@pytest.fixture(scope="module")
def elsewhere(tmp_path_factory):
    """A new environment. It gets only the dependencies that the distribution declares."""
    folder = tmp_path_factory.mktemp("elsewhere")
    run(sys.executable, "-m", "venv", folder)
    yield folder
    shutil.rmtree(folder)


def wheel(repository, folder):
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=repository)
    return next(folder.glob("interlock_dsmb-*.whl"))


def git_url(repository, _):
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_demo_serves_each_role(repository, elsewhere, tmp_path, source):
    pip = [elsewhere / "bin/python", "-m", "pip"]
    run(*pip, "uninstall", "--yes", "interlock-dsmb")
    run(*pip, "install", "--no-compile", "--constraint", ROOT / "requirements.lock", source(repository, tmp_path))
    home_folder = elsewhere / "home"
    # The second installation finds the first one's demo, as after an upgrade.
    with started(elsewhere / "bin/interlock", "demo", "--home", home_folder, "--port", 0, cwd=tmp_path) as url:
        accounts = json.loads((home_folder / "demo-accounts.json").read_text())
        assert {account["role"].replace(" ", "-") for account in accounts} == SIGNED_IN - {"outsider"}
        for account in accounts:
            with httpx.Client(base_url=url, follow_redirects=True, timeout=60, trust_env=False) as client:
                home = client.post("/login", data={"email": account["email"], "password": account["password"]})
                assert all(load_example(name).scenario.code in home.text for name in example_names())
                if account["role"] == "chair":
                    review = re.search(r'href="(/trials/[^"]+/reviews/[^"]+)"', home.text)[1]
                    assert "Monitoring" in client.get(f"{review}/closed-report").text
                    assert client.get("/static/report.css").status_code == 200
                    assert client.get(f"{review}/closed-report.pdf").content.startswith(b"%PDF")
    assert not (home_folder / "database/postmaster.pid").exists()


def test_the_installed_copy_qualifies(elsewhere, tmp_path):
    if not (elsewhere / "bin/interlock").exists():
        pytest.skip("it checks the copy that the test before installs")
    run(elsewhere / "bin/interlock", "validate", cwd=tmp_path)
    assert "RECORD" in (tmp_path / "qualification.html").read_text()
