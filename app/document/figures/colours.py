"""Colours that readers with any common colour blindness can tell apart: Okabe and Ito's, then Tol's muted ones."""

from collections.abc import Sequence

from app.language.tables import A, Arm, B

INK, GREY, FAINT, WASH = "#1b2730", "#5f6c77", "#e6ebef", "#f4f7f9"
BLUE, GREEN, ORANGE, RED = "#0072b2", "#009e73", "#e69f00", "#d55e00"

_CONTROL = "#6f7b85"
_TREATMENTS = (BLUE, RED, "#cc79a7", GREEN, ORANGE, "#56b4e9", "#332288", "#999933", "#882255", "#44aa99", "#000000")
# Neither is the colour of the control or of the treatment, in this report or in one that names the arms.
_MASKED = {A: "#aa4499", B: ORANGE}


def arm_colours(arms: Sequence[Arm]) -> dict[str, str]:
    """Return the colour of each arm, in the plan's order of arms."""
    if [arm.name for arm in arms] == list(_MASKED):
        return dict(_MASKED)
    treatments = iter(_TREATMENTS)
    return {arm.name: _CONTROL if arm.control else next(treatments) for arm in arms}


def pale(colour: str, strength: float) -> str:
    """Mix a colour with white. A `strength` of 1 leaves it as it is."""
    return "#" + bytes(round(255 - strength * (255 - part)) for part in bytes.fromhex(colour[1:])).hex()
