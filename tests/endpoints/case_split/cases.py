"""Plans and synthetic tables for a split of cases."""

from tests.support.reviews import plan_with, subjects_of

SPLIT = {"label": "Fever", "type": "case-split", "time": "days", "status": "case", "superiority_margin": 0.3}
PRIOR = {"share_of_cases": {"treatment": 0.700102, "control": 1}}
BAYESIAN = {"type": "bayesian", "endpoint": "primary", "prior": PRIOR, "success": 0.99, "futility_below": 0.05}
POCOCK = {"type": "boundaries", "endpoint": "primary", "efficacy": {"method": "lan-demets-pocock"}}


def plan_of(rule, endpoint=SPLIT, sizes=(40, 80, 120), **sections):
    return plan_with(endpoint=endpoint, sizes=sizes, unit="events", rules={"primary": rule}, **sections)


def c4591001(**sections):
    """Return the monitoring of protocol C4591001, whose fourth look does not test futility."""
    reviews = [{"name": f"Look {n}", "events": cases} for n, cases in enumerate((32, 62, 92, 120, 164), start=1)]
    reviews[3]["tests"] = "efficacy"
    return plan_of(BAYESIAN | {"success": [0.995] * 4 + [0.986]}, reviews=reviews, **sections)


def rows(treated, untreated, n=100, **columns):
    """Return subjects who are all followed alike, with these cases in each arm."""
    arms = {"T": treated, "C": untreated}
    return [
        {"arm": arm, "case": int(i < cases), "days": 100, "sex": "FM"[i % 2], **columns}
        for arm, cases in arms.items()
        for i in range(n)
    ]


def split(treated, untreated, n=100):
    return subjects_of(rows(treated, untreated, n))
