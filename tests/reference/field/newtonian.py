"""The softened Newtonian potential, without the indirect term: Eq. (11)."""

from .distance import LeadingOrderField


class Potential(LeadingOrderField):
    def __init__(self, disk, softening):
        super().__init__(disk, softening, A=1, B=1)

    def components(self, gas):
        return 1, 0, 0
