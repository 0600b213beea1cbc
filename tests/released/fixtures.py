"""The frozen outputs of each chain: a gzipped file with a line of JSON for each review."""

import gzip
import json
from io import BytesIO
from pathlib import Path

FOLDER = Path(__file__).with_name("reviews")


def read(name):
    """Nothing for a chain that has not been frozen yet."""
    path = FOLDER / f"{name}.jsonl.gz"
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()] if path.exists() else []


def write(name, outputs):
    packed = BytesIO()
    # With no time or name in its header, the same outputs give the same file.
    with gzip.GzipFile(fileobj=packed, mode="wb", mtime=0) as file:
        for output in outputs:
            file.write(json.dumps(output, separators=(",", ":")).encode() + b"\n")
    (FOLDER / f"{name}.jsonl.gz").write_bytes(packed.getvalue())
