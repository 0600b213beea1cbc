"""A promising zone that the tests of amendments share."""

from tests.support.reviews import bounds_rule

ZONE = {"type": "promising-zone", "boundaries": "primary", "zone": [0.2, 0.9], "target_power": 0.9, "maximum": 900}
WEIGHTED = bounds_rule() | {"zone": ZONE | {"test": "weighted"}}
