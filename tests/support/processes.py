"""The `interlock` command, as a process of its own."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager

import pytest

INTERLOCK = [sys.executable, "-m", "app.cli"]


def environment(**settings):
    """Without the developer's own settings, which could name a real database."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("INTERLOCK_")}
    return inherited | {f"INTERLOCK_{name.upper()}": str(value) for name, value in settings.items()}


def run(*command, env=None, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=env or environment(), **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def started(*command, until=r"http://\S+", env=None, **options):
    """Yields the first output that matches `until`. The process must then stop cleanly, and log no fault."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(list(map(str, command)), env=env or environment(), **pipes, **options) as process:
        try:
            output = ""
            while not (found := re.search(until, output)):
                line = process.stdout.readline()
                assert line, output
                output += line
            yield found[0]
        finally:
            process.terminate()
            output += process.communicate(timeout=60)[0]
    assert process.returncode == 0, output
    assert not re.search('Traceback|"level"|Warning', output), output


def failure_of(*command, env):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=env)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stdout + done.stderr
    return done.stderr


def needed(program):
    """The path of a program that CI installs."""
    if not program:
        pytest.skip("this test needs a program that .ci/run installs")
    return program
