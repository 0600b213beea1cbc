"""ADaM's and SDTM's names for columns of the subject table whose meaning matters to the firewall.

Each list is in order of preference, ADaM before SDTM.
"""

DIED = ("DTHFL",)
DEATH_DATE = ("DTHDT", "DTHDTC")
LAST_SEEN = ("LSTALVDT", "EOSDT", "RFPENDTC", "RFENDT", "RFENDTC")
DAYS_TREATED = ("TRTDURD", "TRTDUR")
LAST_DOSE = ("TRTEDT", "RFXENDTC")

OF_DEATH = (*DIED, *DEATH_DATE, "DTHCAUS")
OF_TIME_IN_TRIAL = (*LAST_SEEN, *DAYS_TREATED, *LAST_DOSE, "EOSSTT", "EOTSTT", "DCSREAS", "DCTREAS")

POPULATIONS = {"safety": "SAFFL", "itt": "ITTFL", "fas": "FASFL", "efficacy": "EFFFL", "per-protocol": "PPROTFL"}


def flag_of_population(name: str) -> str | None:
    """Return ADaM's flag for the population that a plan calls by this name, if it has one."""
    return POPULATIONS.get(name.casefold().replace("_", "-"))
