"""All that a run reads. It reads as the person who asked for it, through the same gate and with the same trail."""

from app.analysis.occasion import Occasion
from app.analysis.provenance import FileRecord, Provenance
from app.firewall import gate
from app.firewall.policy import Member
from app.store.database import Db
from app.store.records import Kind, PlanVersion, Review, Run
from app.trials import adaptations, masks, plan_versions, rereading, reviews
from app.trials.history import history
from app.trials.recipes import Ingredients, Recipe


def read_inputs(db: Db, member: Member, run: Run) -> tuple[Ingredients, rereading.Loaded]:
    version, earlier = gate.find(db, member, PlanVersion, run.plan_version_id), _built_on(db, member, run)
    earlier_run = gate.find(db, member, Run, earlier.run_id) if earlier else None
    since = earlier_run.snapshot_id if earlier_run else None
    loaded = rereading.load(db, member, run.snapshot_id, version, key_id=run.key_id, since=since)
    occasion, plan_file = (
        Occasion.model_validate(run, from_attributes=True),
        FileRecord.of(version.file, version.text.encode()),
    )
    recipe = Recipe(
        run_id=run.id,
        occasion=occasion.model_copy(update={"assumes_earlier_reviews": run.is_dry}),
        cutoff=run.snapshot.cutoff,
        choices=loaded.setting.choices,
        adaptations=adaptations.loaded(run.adaptations),
        control_is_a=run.is_dry or masks.control_is_a(db, member),
        mask_is_lifted=gate.mask_is_lifted(db, member),
        provenance=Provenance(plan=plan_file, plan_version=version.number, files=loaded.files),
        snapshot_id=run.snapshot_id,
        key_id=run.key_id,
        earlier_key_id=earlier_run.key_id if earlier_run else None,
        previous_id=earlier.id if earlier else None,
        corrected_id=run.corrects_id,
    )
    key, earlier_key = (
        gate.read(db, member, each, Kind.KEY) if each else None for each in (recipe.key_id, recipe.earlier_key_id)
    )
    previous, corrected = (
        reviews.results(db, member, each) if each else None for each in (recipe.previous_id, recipe.corrected_id)
    )
    return Ingredients(recipe, plan_versions.plan_of(version), key, earlier_key, previous, corrected), loaded


def _built_on(db: Db, member: Member, run: Run) -> Review | None:
    """A correction builds on whatever the corrected review did."""
    released = {review.id: review for review in history(db, member).released}
    while run.corrects_id is not None:
        run = gate.find(db, member, Run, released[run.corrects_id].run_id)
    return released[run.follows_id] if run.follows_id else None
