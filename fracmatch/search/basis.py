"""Where an LP stood, so that a later solve can go on from there."""

from typing import NamedTuple

import numpy as np

from fracmatch.core.arrays import Bools, Floats, Ints
from fracmatch.models.program import Cuts, kept_cuts


class Basis(NamedTuple):
    """A basis in terms that outlast changes to the LP, and hold in another LP of the same model."""

    columns: Ints
    fixed_rows: Ints
    tight: Floats
    """The fingerprints of the pool's rows that are not basic, those of cuts first."""
    cuts: list[Cuts]
    """Those cuts. Without one of them, the basis would be far from optimal."""


class Snapshot(NamedTuple):
    """An LP as it was solved. It is far quicker than a `Basis` to take, and to go back to."""

    native: object
    basic: Ints
    columns: Ints
    fingerprints: Floats
    is_cut: Bools
    cuts: list[Cuts]

    def basis(self) -> Basis:
        count, rows = len(self.basic) - len(self.is_cut), ~self.basic[self.basic < 0]
        tight = np.ones(len(self.is_cut), np.bool_)
        tight[rows[rows >= count] - count] = False
        parts = [self.fingerprints[tight & kind] for kind in (self.is_cut, ~self.is_cut)]
        columns = self.columns[self.basic[self.basic >= 0]]
        cuts = kept_cuts(self.cuts, tight[self.is_cut])
        return Basis(columns, rows[rows < count], np.concatenate(parts), cuts)
