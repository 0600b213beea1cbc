"""Stand-ins for a reader, to run in the child process."""

import os
import time


def echo(uploads):
    print("a stray line", flush=True)
    return uploads, os.getpid(), list(os.environ)


def sleep(_, seconds):
    time.sleep(seconds)


def take_megabytes(_, count):
    return len(bytes(count * 1_000_000))


def die(_, signal):
    os.kill(os.getpid(), signal)


def fail(uploads):
    raise ValueError(uploads[0].content)
