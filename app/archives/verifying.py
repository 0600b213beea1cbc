"""Checking an archive with no server: its hashes, its audit chains, its signatures, and every result recomputed."""

import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from math import isclose
from typing import Any
from uuid import UUID

from app.analysis.provenance import FileRecord
from app.analysis.results import Results
from app.archives import layout
from app.archives.layout import Entry, Listed, Manifest
from app.firewall import chains
from app.intake.arrangement import Upload
from app.intake.examination import Setting
from app.intake.findings import UnusableData
from app.plans.loading import load_plan
from app.plans.problems import InvalidPlan
from app.store.base import Label
from app.store.records import Kind
from app.store.trail import AuditEntry
from app.trials import stored_snapshots
from app.trials.recipes import Ingredients, Recipe
from app.trials.recommendations import Signature
from app.trials.rereading import Loaded

# Another machine's arithmetic can differ in the last digits, and a root finder's steps with it.
TOLERANCE = 1e-7
_MAY_DIFFER = {"open.software"}


@dataclass(frozen=True)
class Archive:
    packed: zipfile.ZipFile
    manifest: Manifest

    @classmethod
    def read(cls, packed: zipfile.ZipFile) -> "Archive":
        return cls(packed, Manifest.model_validate_json(packed.read(layout.MANIFEST)))

    def damage(self) -> Iterator[str]:
        """Nothing else can be checked until this gives nothing."""
        names, listed = self.packed.namelist(), self.manifest.files
        yield from (f"{name} is missing." for name in listed if name not in names)
        for name in names:
            if name in listed and sha256(self.packed.read(name)).hexdigest() != listed[name]:
                yield f"{name} is not the file that the manifest lists."
            elif name not in listed and name != layout.MANIFEST and not name.endswith("/"):
                yield f"{name} is not in the manifest."

    def broken_chains(self) -> Iterator[str]:
        lines = (line for label in Label for line in self.packed.read(f"audit/{label}.jsonl").splitlines())
        return chains.breaks(AuditEntry(**dict(Entry.model_validate_json(line))) for line in lines)

    def differences(self, review: Listed) -> Iterator[str]:
        recipe = Recipe.model_validate_json(self.packed.read(f"{review.folder}/recipe.json"))
        yield from self._unsigned(review)
        try:
            inputs, loaded = self._inputs(review, recipe)
            files = [FileRecord.of(each.name, each.content) for each in loaded.uploads]
            if (files, self.manifest.files[layout.plan_path(recipe.provenance.plan_version)]) != (
                recipe.provenance.files,
                recipe.provenance.plan.sha256,
            ):
                yield "The plan or the data files are not those that the review was run on."
            intake = loaded.read().intake
            for kind in (Kind.RESULTS, Kind.NAMED_RESULTS):
                if (path := f"{review.folder}/{kind}.json") in self.manifest.files:
                    again = inputs.results(intake, named=kind is Kind.NAMED_RESULTS)
                    yield from differing(json.loads(self.packed.read(path)), json.loads(again.model_dump_json()))
        except (UnusableData, InvalidPlan) as error:
            yield from (f"It cannot be recomputed. {message}" for message in error.messages)

    def _unsigned(self, review: Listed) -> Iterator[str]:
        for path in self.manifest.files:
            if path.startswith(f"{review.folder}/recommendations/") and path.endswith(f"/{Kind.SIGNATURE}.json"):
                for kind, signed in Signature.model_validate_json(self.packed.read(path)).reviewed.items():
                    if self.manifest.files.get(f"{review.folder}/{kind}.json") != signed:
                        yield f"{kind}.json is not what the chair signed."

    def _inputs(self, review: Listed, recipe: Recipe) -> tuple[Ingredients, Loaded]:
        read, folder = self.packed.read, f"snapshots/{recipe.snapshot_id}"
        plan = load_plan(recipe.provenance.plan.name, read(layout.plan_path(recipe.provenance.plan_version)).decode())
        key, earlier_key = (
            read(layout.key_path(each)) if each else None for each in (recipe.key_id, recipe.earlier_key_id)
        )
        previous, corrected = (
            self._results(each, recipe) if each else None for each in (recipe.previous_id, recipe.corrected_id)
        )
        snapshot = stored_snapshots.Manifest.model_validate_json(read(f"{folder}/{Kind.SNAPSHOT_MANIFEST}.json"))
        uploads = [
            Upload(file.name, read(layout.file_path(folder, place, file.name)))
            for place, file in enumerate(snapshot.files)
        ]
        setting = Setting(plan, recipe.cutoff, recipe.choices, before=read(f"{review.folder}/compared-digest") or None)
        loaded = Loaded(recipe.snapshot_id, recipe.run_id, None, snapshot, uploads, setting, None)
        return Ingredients(recipe, plan, key, earlier_key, previous, corrected), loaded

    def _results(self, review_id: UUID, recipe: Recipe) -> Results:
        """As the run was given them."""
        folder = next(review.folder for review in self.manifest.reviews if review.id == review_id)
        is_named = recipe.mask_is_lifted and f"{folder}/{Kind.NAMED_RESULTS}.json" in self.manifest.files
        return Results.model_validate_json(
            self.packed.read(f"{folder}/{Kind.NAMED_RESULTS if is_named else Kind.RESULTS}.json")
        )


def differing(archived: Any, again: Any, path: str = "") -> Iterator[str]:
    """A field that only a later Interlock computes is no difference."""
    if isinstance(archived, dict) and isinstance(again, dict):
        for name, value in archived.items():
            yield from differing(value, again.get(name, "nothing"), f"{path}.{name}".lstrip("."))
    elif isinstance(archived, list) and isinstance(again, list) and len(archived) == len(again):
        for place, (one, other) in enumerate(zip(archived, again, strict=True)):
            yield from differing(one, other, f"{path}[{place}]")
    elif not (archived == again or path in _MAY_DIFFER or _are_close(archived, again)):
        yield f"{path} is {archived!r:.80} in the archive, and {again!r:.80} when recomputed."


def _are_close(one: Any, other: Any) -> bool:
    return isinstance(one, float) and isinstance(other, float) and isclose(one, other, rel_tol=TOLERANCE, abs_tol=1e-12)
