"""A supplied estimate has no column to make up."""

from app.endpoints.base.simulation import OutcomeSimulator
from app.endpoints.supplied.fields import SuppliedEndpoint
from app.language.section import Section
from app.tables.cohort import Days, Texts


class SuppliedSimulator(OutcomeSimulator[SuppliedEndpoint, Section]):
    truth_fields = Section

    def columns(self, *, last_day: int, died: Days) -> dict[str, Texts]:
        return {}
