"""Blocks as a Word document, which officers can add to."""

from collections.abc import Sequence
from io import BytesIO

from app.components.printing.blocks import Block


def word(title: str, subtitle: str, blocks: Sequence[Block]) -> bytes:
    # Not above: python-docx is slow to load.
    from app.components.printing.word_parts.body import write_blocks
    from app.components.printing.word_parts.frame import titled_document

    document, file = titled_document(title, subtitle), BytesIO()
    write_blocks(document, blocks)
    document.save(file)
    return file.getvalue()
