"""A count of 1 to 4 in a barrio or a provider can point to a person, so it never leaves."""

from app.i18n import _

FEWEST_SHOWN = 5
SMALL = f"<\u00a0{FEWEST_SHOWN}"


def is_small(count: float) -> bool:
    return 0 < count < FEWEST_SHOWN


def hidden_note() -> str:
    return _(
        "To protect patients, counts under {least} by barrio or provider are not shown, nor the "
        "figures that would give them away.",
        least=FEWEST_SHOWN,
    )


def internal_note() -> str:
    return _(
        "For use inside the secretariat: it has counts under {least} by barrio and provider.",
        least=FEWEST_SHOWN,
    )
