"""The unit price at which a tool stops paying for itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models.arrays import Array
from services.decisions.results import UnitPrices
from services.planning.document import EntryDocument
from services.planning.intervention import Intervention
from services.planning.interventions import interventions_of
from services.planning.setting import Setting


def prices(setting: Setting, entries: list[EntryDocument], net_saving: Array) -> UnitPrices:
    """For one tool's entries and what they save: its price, and the one that saves nothing.

    That is None if the tool would not pay even as a gift.
    """
    bought = interventions_of(entries)
    price = bought[0].unit_price(setting)
    units = _cost_at(setting, bought, 1) - _cost_at(setting, bought, 0)
    break_even = price + float(np.median(net_saving)) / units
    return {"price": price, "break_even_price": break_even if break_even > 0 else None}


def _cost_at(setting: Setting, entries: Sequence[Intervention], price: float) -> float:
    kind = type(entries[0])
    if isinstance(kind.price, str):
        entries = [entry.model_copy(update={kind.price: price}) for entry in entries]
    else:
        assumptions = setting.assumptions.model_copy(update={kind.price.name: price})
        setting = replace(setting, assumptions=assumptions)
    return float(kind.by_itself(entries, setting)[0].outlay @ setting.discount)
