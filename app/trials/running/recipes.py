"""All that goes into a review's results. The job follows it once, and an archive's reader can follow it again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from pydantic import BaseModel

from app.analysis.allocation import implied_key
from app.analysis.dummy_key import dummy_key
from app.analysis.extras import ExtraData, analyse_extras
from app.analysis.lists.roster import RosterMaker
from app.analysis.provenance import Provenance
from app.analysis.results import Results
from app.analysis.review import analyse
from app.analysis.supplied import made_up_estimates
from app.endpoints.base.supplied import SuppliedEstimate
from app.intake.arrangement import Upload
from app.intake.choices import Choices
from app.intake.key import Key, read_key
from app.intake.snapshot import Intake
from app.ledger.adaptations import Adaptation
from app.ledger.events import Event
from app.ledger.folding import Ledger
from app.plans.extras import Extra
from app.plans.plan import Plan
from app.rules.base.which_review import Occasion
from app.tables.findings import UnusableData
from app.tables.trial_data import TrialData


class Recipe(BaseModel):
    """The record of a run's inputs, from which it can be made again.

    It is closed, and for statisticians alone, since it holds the meaning of A and B.
    """

    run_id: UUID
    occasion: Occasion
    cutoff: date
    choices: Choices
    adaptations: list[Adaptation]
    control_is_a: bool
    mask_is_lifted: bool
    provenance: Provenance
    snapshot_id: UUID
    key_id: UUID | None
    """None for a dry run, and for a trial with one arm."""
    is_keyless: bool = False
    """It is a real run of a plan that needs no key."""
    earlier_key_id: UUID | None
    previous_id: UUID | None
    """The review that this one builds on."""
    corrected_id: UUID | None
    is_stopped: bool | None = None
    """Whether the sponsor had accepted a recommendation to stop. None in a recipe of the first release."""
    earlier_plan_versions: list[int] = []
    """The versions that were in force after the last review's and before this run's, oldest first."""
    imported: list[Event] | None = None
    """The history that the run began from, if the results before it were stored without a ledger."""
    supplied: list[SuppliedEstimate] = []
    """The estimates that the statistician computed elsewhere. A dry run has none, and makes up its own."""
    extras: list[Extra] = []
    """The analyses outside the plan that were in force when the run was asked for."""


@dataclass(frozen=True)
class Ingredients:
    """A recipe, with what it names."""

    recipe: Recipe
    plan: Plan
    key: bytes | None
    earlier_key: bytes | None
    previous: Results | None
    corrected: Results | None
    earlier_plans: Sequence[Plan] = ()
    """The plans of the recipe's `earlier_plan_versions`."""
    past: Ledger | None = None
    """A history to begin from, in place of the recipe's `imported` or the one that the earlier results carry."""

    @property
    def is_dry(self) -> bool:
        return not (self.key or self.recipe.is_keyless)

    def results(
        self,
        intake: Intake,
        *,
        named: bool = False,
        extras: Sequence[ExtraData] = (),
        keep_roster: Callable[[RosterMaker], None] | None = None,
    ) -> Results:
        """Analyse the data as the recipe says: with `named`, as if the chair had lifted the mask.

        `extras` are the recipe's, each with the snapshot as it reads it.
        """
        recipe, key, supplied = self.recipe, self.key_for(intake.data), self.recipe.supplied
        if self.is_dry:
            supplied = made_up_estimates(self.plan, intake.data, key, recipe.occasion, seed=recipe.run_id.int)
        results = analyse(
            self.plan,
            intake,
            key,
            recipe.occasion,
            self.previous,
            recipe.provenance,
            adaptations=recipe.adaptations,
            control_is_a=recipe.control_is_a,
            corrected=self.corrected,
            earlier_key=self._earlier_key(),
            mask_is_lifted=named or recipe.mask_is_lifted,
            earlier_plans=self.earlier_plans,
            is_stopped=recipe.is_stopped,
            past=self._past(),
            supplied=supplied,
            keep_roster=keep_roster,
        )
        return self.with_extras(results, extras, key)

    def with_extras(self, results: Results, extras: Sequence[ExtraData], key: Key | None = None) -> Results:
        """Return this recipe's results with these extra analyses, in the place of any that they have."""
        data = next((each.intake.data for each in extras if each.intake), None)
        key = key or (self.key_for(data) if data else None)
        found = analyse_extras(
            self.plan, results, key, extras, control_is_a=self.recipe.control_is_a, is_dry=self.is_dry
        )
        return results.model_copy(update={"extras": found})

    def key_for(self, data: TrialData) -> Key:
        """Return the run's key, which a dry run makes up."""
        if not self.plan.needs_a_key:
            return implied_key(self.plan, data)
        return self._read(self.key) if self.key else dummy_key(self.plan, data, seed=self.recipe.run_id.int)

    def _past(self) -> Ledger | None:
        if self.past is None and self.recipe.imported is not None:
            return Ledger(tuple(self.recipe.imported))
        return self.past

    def _read(self, key: bytes) -> Key:
        return read_key(self.plan, Upload("key.csv", key))

    def _earlier_key(self) -> Key | None:
        try:
            return self._read(self.earlier_key) if self.earlier_key else None
        except UnusableData:
            # An amendment has changed the key's columns or codes, so the two keys cannot be compared.
            return None
