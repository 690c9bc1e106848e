"""What a kind of intervention delivers, and how that adds up over the parts of a town."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from models.arrays import Array
from models.planning.forcing import Effects, blended
from services.planning.result import RuleRecord
from services.planning.zoning import TownPart


@dataclass(frozen=True)
class Delivery:
    """What one kind of intervention spends, in dollars a week, and how many doses it gives."""

    outlay: Array
    """(weeks,), or (weeks, members) where it depends on what happens."""
    doses: float = 0
    rule: RuleRecord | None = None


PartDeliveries = Mapping[tuple[bool, ...], tuple[Delivery, Effects]]
"""By `TownPart.reached`: what the whole town would get, if it were all treated as that part is."""


def over_the_town(found: PartDeliveries, parts: Sequence[TownPart]) -> tuple[Delivery, Effects]:
    """Each part of the town pays by its share of the people, and gains by that of the cases."""
    paid = [(part.people_share, found[part.reached][0]) for part in parts]
    delivery = Delivery(
        np.sum([share * each.outlay for share, each in paid], axis=0),
        sum(share * each.doses for share, each in paid),
    )
    effects = [found[part.reached][1] for part in parts]
    return delivery, blended(effects, [part.case_share for part in parts])
