"""Blocks as a PDF. They reach the template as JSON, never as source, so no text acts as markup."""

import json
from collections.abc import Sequence
from pathlib import Path

import assets
from app.components.printing.blocks import Block
from app.components.printing.letterhead import Letterhead
from app.components.printing.texts import printable
from app.i18n import _, language
from services.settings.logo import data_address
from services.workload import expect

_TEMPLATE = Path(assets.__file__).parent / "reports" / "report.typ"
# Each takes some 8 MB, and only further documents make it forget them.
_DOCUMENTS_THAT_TYPST_KEEPS = 11


def pdf(title: str, subtitle: str, blocks: Sequence[Block]) -> bytes:
    """On letter paper, in the fonts inside Typst, so that every machine gives the same pages."""
    expect(1.5)  # mostly to load its libraries, which a web process is better without
    import typst

    letterhead = Letterhead.stored()
    report = {
        "title": title,
        "subtitle": subtitle,
        "language": language(),
        "author": letterhead.author,
        "name": letterhead.name,
        "logo": _logo(letterhead),
        "footer": letterhead.footer,
        "blocks": _for_typst(blocks),
    }
    inputs = {"report": json.dumps(_cleaned(report), ensure_ascii=False)}
    content = typst.compile(_TEMPLATE.read_bytes(), ignore_system_fonts=True, sys_inputs=inputs)
    for _blank in range(_DOCUMENTS_THAT_TYPST_KEEPS):
        typst.compile(b" ", ignore_system_fonts=True)
    return content


def _logo(letterhead: Letterhead) -> dict[str, object] | None:
    """Typst takes only text, so the picture travels inside an SVG."""
    if not (logo := letterhead.logo):
        return None
    size = f'width="{logo["width"]}" height="{logo["height"]}"'
    image = f'<image {size} href="{data_address(logo)}"/>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{image}</svg>'
    return {"svg": svg, "width": letterhead.logo_width, "description": _("Logo")}


def _for_typst(blocks: Sequence[Block]) -> list[object]:
    """With pictures drawn, and without writing spaces."""
    ready: list[object] = []
    for block in blocks:
        if block["kind"] == "picture":
            from app.components.printing.drawing import svg_of

            svg = svg_of(block["figure"], block["width"], block["height"])
            ready.append({"kind": "picture", "svg": svg, "description": block["description"]})
        elif block["kind"] == "together":
            if _prints(block["blocks"]):
                ready.append({"kind": "together", "blocks": _for_typst(block["blocks"])})
        elif block["kind"] != "writing_space":
            ready.append(block)
    return ready


def _prints(group: Sequence[Block]) -> bool:
    """A heading that is kept with nothing but a writing space would stand over nothing."""
    kinds = {block["kind"] for block in group}
    return "writing_space" not in kinds or bool(kinds - {"heading", "subheading", "writing_space"})


def _cleaned(value: object) -> object:
    if isinstance(value, dict):
        return {key: _cleaned(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_cleaned, value))
    return printable(value) if isinstance(value, str) else value
