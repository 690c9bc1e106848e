"""One list of blocks, in the format that is asked for."""

from collections.abc import Sequence
from typing import Literal

from app.components.printing.blocks import Block
from app.components.printing.pdf import pdf
from app.components.printing.word import word

DocumentFormat = Literal["pdf", "docx"]


def document(form: DocumentFormat, title: str, subtitle: str, blocks: Sequence[Block]) -> bytes:
    return (word if form == "docx" else pdf)(title, subtitle, blocks)
