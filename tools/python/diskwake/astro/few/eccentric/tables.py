"""The tables of one `few_ode`: one for each spin that its trajectories have had."""

import uuid
from functools import lru_cache
from typing import Any

from diskwake._kinds import kind_of
from diskwake.astro import keywords
from diskwake.astro.disks.disk import Disk
from diskwake.astro.few.eccentric import survey
from diskwake.astro.few.eccentric.grid import GridOptions, RateGrid
from diskwake.astro.few.eccentric.profile import DiskProfile
from diskwake.astro.few.eccentric.trajectory import Table

TOLERANCE = 1e-2
"""The solver's default tolerance for the nodes of a built table."""

_KEPT = 16  # the number of spins whose tables stay in memory
_KEPT_COPIES = 4  # the number of ODEs whose copies' tables stay in memory


class Tables:
    """Makes and keeps tables. A pickled copy has those that were made so far.

    All copies that one process unpickles share their tables. So a worker builds a table once,
    although a sampler sends it a new copy of its likelihood with each task.

    Attributes
    ----------
    source, settings
        The disk or function, and the solver's settings.
    given
        The user's own table, if there is one.
    obstacle
        Empty if the model has eccentric orbits. Otherwise, what the user must change for that.
    """

    def __init__(
        self, source: keywords.Source, settings: dict[str, Any], given: Any, building: GridOptions
    ) -> None:
        self.source, self.settings, self._building = source, settings, building
        self.obstacle = _obstacle(source, settings)
        self.given = None
        if given is not None:
            if self.obstacle or not isinstance(source, Disk):
                raise ValueError(f"rates is for eccentric orbits: leave it out, or {self.obstacle}")
            self.given = survey.read(given)
            self.settings = survey.adopted_settings(self.given, source, settings)
        self._tables: dict[float, Table] = {}
        self._original = uuid.uuid4()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_original" not in state:  # pickled by an earlier release, with that solver's nodes
            self._original, self._tables = uuid.uuid4(), {}
            self.settings = keywords.given(self.settings)
        shared = _tables_of_copies(self._original)
        shared |= self._tables | shared
        self._tables = shared

    def get(self, disk: Disk, chi: float) -> Table:
        """Return the table for this spin. `disk` is the source, made for that spin."""
        table = self._tables.pop(chi, None)
        if table is None:
            model = keywords.for_solver(disk, chi, self.settings)
            profile = DiskProfile(disk, chi, {"tolerance": TOLERANCE} | model)
            given = self.given
            table = (
                survey.SurveyRates(profile, given) if given else RateGrid(profile, self._building)
            )
        self._tables[chi] = table
        while len(self._tables) > _KEPT:
            del self._tables[next(iter(self._tables))]
        return table


@lru_cache(maxsize=_KEPT_COPIES)
def _tables_of_copies(original: uuid.UUID) -> dict[float, Table]:
    """Return the same dictionary to each copy of one `Tables`. It is empty at first."""
    return {}


def _obstacle(source: keywords.Source, settings: dict[str, Any]) -> str:
    if not isinstance(source, Disk):
        return "give a Disk in place of the function"
    if cure := kind_of(settings).to_be_eccentric:
        return cure
    if keywords.choice(settings, "gravity") == "newtonian":
        return "leave out gravity='newtonian', since the rates must be those of a Kerr orbit"
    try:
        keywords.check(source, settings, e=0.1)
    except ValueError as error:
        return f"change the settings ({error})"
    return ""
