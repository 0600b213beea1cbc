"""The design of a trial of recurrent events: that of their counts, since the two models agree at equal follow-up."""

from app.endpoints.counts.design import CountsDesign


class RecurrentEventsDesign(CountsDesign):
    measure_names = {"recurrence-ratio": "rate ratio"}
