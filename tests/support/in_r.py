"""Running reviews' own R scripts, all in one process since R is slow to start."""

import shutil
import subprocess

import pytest

from app.reports.r_script import r_script

needs_r = pytest.mark.skipif(shutil.which("Rscript") is None, reason="Rscript is not installed")


def checked_in_r(folder, *reviews):
    """Return what the scripts print. Each ends with an error if R differs from Interlock."""
    script = folder / "reviews.R"
    script.write_text("\n".join(r_script(each.plan, each.results) for each in reviews))
    run = subprocess.run(["Rscript", str(script)], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout
