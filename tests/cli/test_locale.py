"""Commands under a locale that has only ASCII, as cron and bare containers give."""

import os
import subprocess
import sys

ASCII = {"LC_ALL": "C", "LANG": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_a_command_reads_and_prints_any_text(tmp_path):
    (tmp_path / "Zürich.csv").write_text("id,ALT ≥ 3×ULN\nP1,ja\n", encoding="utf-8")
    command = [sys.executable, "-m", "app.cli", "inspect", str(tmp_path / "Zürich.csv")]
    done = subprocess.run(command, env=os.environ | ASCII, capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.startswith("zürich: 1 rows")
    assert "ALT ≥ 3×ULN" in done.stdout
