"""Write docs/published-figures.md from the declarations: python -m tools.published_figures"""

from collections.abc import Iterator
from pathlib import Path

from app.i18n import speaking
from app.pages.published.typed import figure_text
from models.published import all_models
from models.published.declaration import Model
from services.published import findings

PAGE = Path(__file__).parent.parent / "docs" / "published-figures.md"
_OPENING = """\
# The papers' figures and ours

Each figure of ours is computed with the paper's values, from the model's declaration. `/modelos`
shows the same tables, and the yearly ones of Sánchez (2017). A dash means that the paper prints no
number. [published-models.md](published-models.md) gives the methods.

`python -m tools.published_figures` writes this page, and a test fails if it is out of date.
"""


def page_text() -> str:
    with speaking("en"):
        sections = ["\n".join(_section(model)) for model in all_models().values()]
    return "\n".join([_OPENING, *sections])


def _section(model: Model) -> Iterator[str]:
    yield f"## `{model.name}`: {model.citation}\n\n{model.summary}\n"
    yield "| Figure | Published | Ours | Why they differ |\n| --- | ---: | ---: | --- |"
    for finding, value in findings(model):
        figures = f"{figure_text(finding.published)} | {figure_text(value)}"
        yield f"| {finding.label} | {figures} | {finding.reason} |"
    notes = [f"- **Misprint.** {text}" for text in model.corrections]
    notes += [f"- **Caution.** {caveat.text}" for caveat in model.caveats]
    yield "".join(f"\n{note}" for note in notes) + "\n" * bool(notes)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
