"""The released home of `Adaptation`, which the ledger now defines."""

from app.ledger.adaptations import Adaptation

__all__ = ["Adaptation"]
