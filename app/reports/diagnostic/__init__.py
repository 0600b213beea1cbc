"""The parts of reports and pages that belong to a trial of diagnostic accuracy."""

from app.reports.diagnostic.accuracy import endpoints, population
from app.reports.diagnostic.design import design_blocks, in_words
from app.reports.diagnostic.goals import goals_figure
from app.reports.diagnostic.prevalence import prevalence_blocks, prevalence_sentence, prevalence_verdict
from app.reports.diagnostic.rules import monitoring
from app.reports.diagnostic.summary import verdicts

__all__ = [
    "design_blocks",
    "endpoints",
    "goals_figure",
    "in_words",
    "monitoring",
    "population",
    "prevalence_blocks",
    "prevalence_sentence",
    "prevalence_verdict",
    "verdicts",
]
