"""The design of a trial on unordered categories, which is that of the share that rules judge."""

from app.endpoints.binary.design import BinaryDesign


class CategoricalDesign(BinaryDesign):
    """`expected` and a scenario state the share of each arm in the `event`."""
