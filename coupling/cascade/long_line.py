"""From cascades in one section to those of a line with no dead ends.

A dead end cuts a cascade short, and also eases the pull on the last few structures before it, where cascades that
would have gone on then stop. So a cascade is followed only as far as the dead end is not felt.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.stats import geom

ENDLESS = 10**6
_FELT = 3  # a dead end changes a structure's load by over 1 % only within a third of the window


def clear_of_ends(room: NDArray[np.int_], window: int) -> tuple[NDArray[np.int_], bool]:
    """How many of the `room` structures on each side count, and whether the dead ends leave those alone.

    At least half of them count, however short the section.
    """
    unaffected = room - math.ceil(window / _FELT)
    half = (room + 1) // 2
    return np.maximum(unaffected, half), bool((unaffected >= half).all())


def continued(
    reaches: NDArray[np.int_], solved: NDArray[np.bool_], clear: NDArray[np.int_], random: np.random.Generator
) -> NDArray[np.int_]:
    """The (storms, 2) `reaches`, back and ahead, with each that felled all the `clear` structures carried on.

    Each further structure stops it with the chance that was found among the clear ones. Where none stopped one, and
    in a storm that was not `solved`, it never stops.
    """
    goes_on = (reaches >= clear) & solved[:, None]
    stops = int((reaches < clear)[solved].sum())
    falls = int(np.minimum(reaches, clear)[solved].sum())
    further = np.full(int(goes_on.sum()), ENDLESS)
    if stops:
        # Evenly spread quantiles, so that these few draws add no sampling error of their own.
        shares = (random.permutation(len(further)) + 0.5) / max(len(further), 1)
        further = geom.ppf(shares, stops / (stops + falls)).astype(int) - 1
    found = np.where(solved[:, None], np.minimum(reaches, clear), ENDLESS)
    found[goes_on] += further
    return found
