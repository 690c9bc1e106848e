"""The unit price at which a tool stops paying for itself."""

from dataclasses import replace

import numpy as np

from models.arrays import Array
from services.decisions.catalogue import interventions_of
from services.decisions.results import UnitPrices
from services.planning.document import EntryDocument
from services.planning.interventions import INTERVENTIONS
from services.planning.setting import Setting

# Each tool's price is a field of its entries or of the assumptions.
_PRICE_FIELDS = {
    "fumigation": "fumigation_price",
    "ovillantas": "ovillanta_price",
    "vaccination": "price_per_dose",
    "larval_control": "larval_control_price",
    "bite_protection": "bite_protection_price",
    "wolbachia": "wolbachia_price",
}


def prices(setting: Setting, entries: list[EntryDocument], net_saving: Array) -> UnitPrices:
    """For one tool's entries and what they save: its price, and the one that saves nothing.

    That is None if the tool would not pay even as a gift.
    """
    field = _PRICE_FIELDS[entries[0]["kind"]]
    price = entries[0][field] if field in entries[0] else getattr(setting.assumptions, field)
    units = _cost_at(setting, entries, 1) - _cost_at(setting, entries, 0)
    break_even = price + float(np.median(net_saving)) / units
    return {"price": price, "break_even_price": break_even if break_even > 0 else None}


def _cost_at(setting: Setting, entries: list[EntryDocument], price: float) -> float:
    kind = entries[0]["kind"]
    change = {_PRICE_FIELDS[kind]: price}
    if change.keys() <= entries[0].keys():
        entries = [entry | change for entry in entries]
    else:
        setting = replace(setting, assumptions=setting.assumptions.model_copy(update=change))
    forcing = setting.epidemic.new_forcing()
    delivery = INTERVENTIONS[kind].deliver(interventions_of(entries), setting, forcing)
    return float(delivery.outlay @ setting.discount)
