"""Different tools on chosen comunas, under field evidence.

The factors of different kinds multiply, which is right for tools spread over a town. Tools on the
same comunas do less than that, as a case is averted only once, and tools on different ones more.
"""

from collections.abc import Callable, Sequence

import numpy as np

from models.arrays import Array
from models.planning.forcing import Effects, Lever, blended
from services.planning.intervention import Intervention
from services.planning.setting import Setting
from services.planning.zoning import TownPart, town_parts


def are_stacked(interventions: Sequence[Intervention], setting: Setting) -> bool:
    return setting.in_field and len(_zoned_kinds(interventions)) > 1


def stacking_factors(interventions: Sequence[Intervention], setting: Setting) -> Effects:
    """What turns the product of the kinds' town-wide factors into the mean of their local ones."""
    kinds = _zoned_kinds(interventions)
    entries = [entry for entry in interventions if type(entry) in kinds]
    parts = town_parts([entry.zones for entry in entries], setting)
    return _factors(_products(entries, parts, setting), parts)


def stacking_beside(
    entry: Intervention, others: Sequence[Intervention], setting: Setting
) -> Callable[[Intervention], Effects]:
    """`stacking_factors` with `entry` at any date. The others, of other kinds, are laid once."""
    kinds = _zoned_kinds(others)
    rest = [other for other in others if type(other) in kinds]
    parts = town_parts([each.zones for each in (*rest, entry)], setting)
    fixed, own = _products(rest, parts, setting), [part.of([len(rest)]) for part in parts]
    return lambda moved: _factors(_products([moved], own, setting, fixed), parts)


def _products(
    entries: Sequence[Intervention],
    parts: Sequence[TownPart],
    setting: Setting,
    beneath: Sequence[Effects] = (),
) -> list[Effects]:
    """Of the kinds' factors: the town-wide ones, and then those in each part."""
    products = [dict(product) for product in beneath] or [{} for _ in range(1 + len(parts))]
    for kind in _zoned_kinds(entries):
        own = [n for n, entry in enumerate(entries) if type(entry) is kind]
        by_part = _felt_in(kind, [entries[n] for n in own], [p.of(own) for p in parts], setting)
        townwide = blended(by_part, [part.case_share for part in parts])
        for product, effects in zip(products, [townwide, *by_part], strict=True):
            for lever, factor in effects.items():
                product[lever] = product.get(lever, 1) * factor
    return products


def _factors(products: Sequence[Effects], parts: Sequence[TownPart]) -> Effects:
    (apart, *local), shares = products, [part.case_share for part in parts]
    exposure = blended(local, shares).get(Lever.EXPOSURE, 1.0)
    # A vaccine can only prevent the cases that the other tools leave in its comunas.
    left = [
        s * _ratio(own.get(Lever.EXPOSURE, 1.0), exposure)
        for s, own in zip(shares, local, strict=True)
    ]
    together = {
        lever: 1 + sum(s * (own.get(lever, 1) - 1) for s, own in zip(left, local, strict=True))
        for lever in apart.keys() - {Lever.EXPOSURE}
    }
    return {lever: _ratio(together.get(lever, exposure), apart[lever]) for lever in apart}


def _felt_in(
    kind: type[Intervention],
    entries: Sequence[Intervention],
    parts: Sequence[TownPart],
    setting: Setting,
) -> list[Effects]:
    """What the people of each part feel."""
    found = kind.deliver_by_part(entries, parts, setting)
    felt = {reached: kind.as_felt(effects, setting) for reached, (_, effects) in found.items()}
    return [felt[part.reached] for part in parts]


def _zoned_kinds(interventions: Sequence[Intervention]) -> list[type[Intervention]]:
    """A rule is left out: its dates are not known until the rest of the plan has been run."""
    return list(dict.fromkeys(type(e) for e in interventions if e.zones and not e.in_place_of))


def _ratio(above: Array | float, below: Array | float) -> Array:
    ratio: Array = np.divide(above, below, out=np.ones(np.shape(below)), where=np.greater(below, 0))
    return ratio
