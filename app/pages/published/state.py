"""Everything that the page shows, as its address holds it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from app.present.published.address import MODELS_PATH, NO_OVERLAY, model_query, read_model
from app.web.addresses import Address
from data.places import parse_places
from data.weeks import parse_week, week_at
from models.published import get_model
from models.published.declaration import Experiment, Model, Settings
from models.published.setup import Setup, configure
from services.published import Overlay, find_experiment, overlay, takes_overlay

VIEW_KEYS = ("experiment", "place", "from", "series", "split")
_USUAL_START = (2010, 1)


@dataclass(frozen=True)
class PageState:
    setup: Setup
    view: Mapping[str, str]  # of `VIEW_KEYS`, where they are not the model's default

    @classmethod
    def of(cls, name: str, changes: Settings, view: Mapping[str, str]) -> "PageState":
        """An experiment brings its own settings, unless `changes` replace them."""
        model, kept = get_model(name), {key: view[key] for key in VIEW_KEYS if view.get(key)}
        base = find_experiment(model, kept["experiment"]).settings if "experiment" in kept else {}
        return cls(configure(model, {**base, **changes}), kept)

    @classmethod
    def read(cls, address: Address) -> "PageState":
        return cls.of(*read_model(address), address.query)

    @property
    def model(self) -> Model:
        return self.setup.model

    @property
    def address(self) -> Address:
        return Address(
            MODELS_PATH, {**model_query(self.model.name, self.setup.changes), **self.view}
        )

    @property
    def experiment(self) -> Experiment | None:
        name = self.view.get("experiment")
        return find_experiment(self.model, name) if name else None

    @property
    def shown_from(self) -> int:
        first = self.experiment.shown_from if self.experiment else 0
        return first if first < self.setup.horizon else 0

    @property
    def places(self) -> tuple[str, ...]:
        if place := self.view.get("place"):
            return () if place == NO_OVERLAY else parse_places(place)
        return paper_places(self.model)

    @property
    def first_week(self) -> int:
        return (
            parse_week(self.view["from"], "from")
            if "from" in self.view
            else paper_start(self.model)
        )

    def reported(self) -> Overlay | None:
        if not (takes_overlay(self.model) and self.places):
            return None
        return overlay(self.setup, ",".join(self.places), self.first_week)

    def link(self, changes: Settings, experiment: str = "") -> str:
        """To the same model and reported cases, with other settings."""
        view = {**self.view, "experiment": experiment}
        kept = {key: value for key, value in view.items() if value}
        return str(replace(self, setup=configure(self.model, changes), view=kept).address)


def paper_places(model: Model) -> tuple[str, ...]:
    return model.reported.places if model.reported else ()


def paper_start(model: Model) -> int:
    return week_at(*(model.reported.start if model.reported else _USUAL_START))
