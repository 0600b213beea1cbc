"""What `interlock check` examines."""

from app.plans.section import Section


class Checks(Section):
    pass
