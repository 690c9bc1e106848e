"""The secretariat's name and logo, at the top of every document."""

from dataclasses import dataclass
from datetime import datetime

from app.components.printing.blocks import PAGE_WIDTH
from app.i18n import _, day
from data.weeks import COLOMBIAN_TIME
from services.settings.keys import LOGO, NAME
from services.settings.logo import Logo
from services.settings.stored import setting_value

_LOGO_HEIGHT, _WIDTH_BESIDE_NAME = 1.9, 8.0  # centimetres, at most


@dataclass(frozen=True)
class Letterhead:
    name: str
    logo: Logo | None

    @classmethod
    def stored(cls) -> "Letterhead":
        return cls(setting_value(NAME) or "", setting_value(LOGO))

    @property
    def logo_width(self) -> float:
        """In centimetres. With no name beside it, a banner may cross the page."""
        if not self.logo:
            return 0
        room = _WIDTH_BESIDE_NAME if self.name else PAGE_WIDTH
        return min(room, _LOGO_HEIGHT * self.logo["width"] / self.logo["height"])

    @property
    def author(self) -> str:
        return self.name or "Zancudo"

    @property
    def footer(self) -> str:
        made = _("Made with Zancudo on {date}", date=day(datetime.now(COLOMBIAN_TIME)))
        return f"{self.name} · {made}" if self.name else made
