"""Checks of a paper's equations and statements, one row each, for the rule that gives verdicts."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from latticestats.output.tables import Row

EXACT = 1e-8  # an identity, relative to its largest value
APPROXIMATE = 0.05  # what a paper offers as an approximation, relative to each value
ERRORS = 4  # standard errors of a simulation, for what a paper offers as exact
# A finite grid leaves a remainder of order 1 / side, which enough replicates would detect. It may
# be this many standard deviations over the side: a twentieth of one on 200 x 200.
REMAINDER = 10


class Checks(list[Row]):
    """`how` says what was compared. `finding` names the cause in findings.yaml, should the check
    fail. `needs` lists the conditions, such as the paper's own data, without which it is moot.
    `ours` marks a check of our own correction or method, which does not count for the paper."""

    def statement(
        self,
        exhibit: str,
        item: str,
        holds: object,
        computed: object,
        how: str,
        *,
        stated: object = "true",
        finding: str = "",
        needs: str = "",
        ours: bool = False,
    ) -> None:
        """`holds` is None for what cannot be checked."""
        self.append(
            {
                "exhibit": exhibit,
                "item": item,
                "stated": None if holds is None and stated == "true" else stated,
                "computed": computed,
                "holds": None if holds is None else bool(holds),
                "how": how,
                "finding": finding,
                "needs": needs,
                "source": "replication" if ours else "paper",
            }
        )

    def illegible(self, exhibit: str, item: str, how: str, finding: str) -> None:
        """A place where the scan is too corrupt to evaluate. `how` says how we read it."""
        self.statement(exhibit, item, None, None, how, finding=finding)

    def equal(
        self,
        exhibit: str,
        item: str,
        stated: ArrayLike,
        computed: ArrayLike,
        how: str,
        *,
        corrected: ArrayLike | None = None,
        approximate: bool = False,
        **labels: Any,
    ) -> None:
        """Compare a formula's values with independent ones, and show one pair of them.

        The values of our `corrected` formula are held to the same ones, in a row of their own.
        """
        x, y = (
            np.ravel(v)
            for v in np.broadcast_arrays(np.asarray(stated, float), np.asarray(computed, float))
        )
        scale = max(abs(x).max(), abs(y).max())
        wrong = ~(abs(x - y) <= (APPROXIMATE * abs(y) if approximate else EXACT * scale))
        shown = int(np.argmax(wrong if wrong.any() else abs(y) > 0.3 * scale))
        pair = [0.0 if abs(v[shown]) < 1e-12 * scale else float(v[shown]) for v in (x, y)]
        holds = None if math.isnan(x.sum() + y.sum()) else not wrong.any()
        self.statement(exhibit, item, holds, pair[1], how, stated=pair[0], **labels)
        if corrected is not None:
            name = re.sub(",? as transcribed", "", item) + ", corrected"
            self.equal(exhibit, name, corrected, computed, how, ours=True)
