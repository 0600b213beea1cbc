"""With `CI` set, a test that would be skipped fails the run."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

PLUGIN = "tests.support.no_skips"
SKIPPING = {
    "test_module.py": "pytest.importorskip('no_such_module')",
    "test_mark.py": "@pytest.mark.skip\ndef test_it(): pass",
    "test_call.py": "def test_it(): pytest.skip()",
}


def test_this_run_has_the_plugin(pytestconfig):
    assert pytestconfig.pluginmanager.has_plugin(PLUGIN)


@pytest.mark.parametrize(("ci", "code", "summary"), [("", 0, "3 skipped"), ("true", 1, "1 failed, 2 errors")])
def test_every_way_to_skip_fails_only_under_ci(tmp_path, ci, code, summary):
    for name, text in SKIPPING.items():
        (tmp_path / name).write_text(f"import pytest\n{text}\n")
    settings = {"CI": ci, "PYTHONPATH": str(Path(__file__).parents[1]), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-q", "-p", PLUGIN, "--continue-on-collection-errors"]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True)
    assert (run.returncode, run.stdout.splitlines()[-1].split(" in ")[0]) == (code, summary)
