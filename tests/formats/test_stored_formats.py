"""Results and reports of synthetic trials, as each released format stored them. Never write these files again."""

import gzip
import json
from pathlib import Path

import pytest

from app.analysis.results import Results
from app.document.blocks import Document
from app.reports.html import standalone_html

HERE = Path(__file__).parent


def is_kept(stored, opened):
    if isinstance(stored, dict):
        return all(name in opened and is_kept(value, opened[name]) for name, value in stored.items())
    if isinstance(stored, list):
        return len(stored) == len(opened) and all(map(is_kept, stored, opened))
    return stored == opened


@pytest.mark.parametrize(("name", "model"), [("results-1", Results), ("documents-1", Document)])
def test_what_was_stored_opens_whole(name, model):
    lines = gzip.decompress((HERE / f"{name}.jsonl.gz").read_bytes()).splitlines()
    assert lines
    for line in lines:
        opened = model.model_validate_json(line)
        assert is_kept(json.loads(line), opened.model_dump(mode="json"))
        assert model is Results or opened.title in standalone_html(opened)
