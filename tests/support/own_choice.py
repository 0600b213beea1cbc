"""A small trial of one binary endpoint, in which the board departs from the rules."""

import json


def plan_text(*, resizes=False, **bounds):
    primary = {"type": "boundaries", "endpoint": "death", "efficacy": {"method": "lan-demets-obrien-fleming"}} | bounds
    size = {"type": "unblinded-reestimation", "boundaries": "primary", "target_power": 0.8, "maximum": 500}
    return json.dumps(
        {
            "title": "A synthetic trial whose size may change",
            "arms": [{"name": "Placebo", "control": True}, {"name": "Drug"}],
            "subjects": {"id": "id"},
            "enrolment": {"target": 220},
            "endpoints": {"death": {"label": "Death", "type": "binary", "column": "died", "better": "lower"}},
            "rules": {"primary": primary} | ({"size": size} if resizes else {}),
            "reviews": [{"name": "Interim", "subjects": 100}, {"name": "Final", "subjects": 200}],
        }
    )


def subjects(count, events):
    """An unblinded table, with so many deaths on Drug and on Placebo."""
    rows = (f"{n},{('Drug', 'Placebo')[n % 2]},{int(n // 2 < events[n % 2])}\n" for n in range(count))
    return f"id,arm,died\n{''.join(rows)}".encode()
