"""Word's own tables, which officers can edit."""

from collections.abc import Sequence

from docx.document import Document
from docx.shared import Cm
from docx.table import Table as WordTable

from app.components.printing.blocks import PAGE_WIDTH, KeyFiguresBlock, TableBlock
from app.components.printing.word_parts.elements import element, fill

# Centimetres: a digit of the tables' font, a little over its mean letter; a cell's margins.
_LETTER, _MARGINS = 0.165, 0.36


def write_table(document: Document, block: TableBlock) -> None:
    table = _add_table(document, "Figures", _column_widths(block))
    for position, texts in enumerate([block["head"], *block["body"]]):
        styles = [
            "TableText" if column < block["text_columns"] else "TableFigure"
            for column in range(len(texts))
        ]
        _add_row(table, texts, styles, is_head=not position, keep_with_next=not position)


def write_key_figures(document: Document, block: KeyFiguresBlock) -> None:
    """Labels, values and details each have a row, so the values line up whatever wraps."""
    if not (count := len(block["figures"])):
        return
    table = _add_table(document, "KeyFigures", [PAGE_WIDTH / count] * count)
    rows = zip(*block["figures"], strict=True)
    for style, texts in zip(("KeyLabel", "KeyValue", "KeyDetail"), rows, strict=True):
        _add_row(table, texts, [style] * count, keep_with_next=style != "KeyDetail")


def _add_table(document: Document, style: str, widths: Sequence[float]) -> WordTable:
    table = document.add_table(0, len(widths))
    table._tbl.tblStyle_val, table.autofit = style, False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Cm(width)
    fill(document.add_paragraph(), "AfterTable")  # Word joins tables that touch
    return table


def _add_row(
    table: WordTable,
    texts: Sequence[str],
    styles: Sequence[str],
    *,
    is_head: bool = False,
    keep_with_next: bool,
) -> None:
    row = table.add_row()
    row._tr.get_or_add_trPr().append(element("cantSplit"))
    if is_head:
        row._tr.get_or_add_trPr().append(element("tblHeader"))
    for cell, text, style in zip(row.cells, texts, styles, strict=True):
        paragraph = fill(cell.paragraphs[0], style, text)
        if keep_with_next:
            paragraph.paragraph_format.keep_with_next = True


def _column_widths(block: TableBlock) -> list[float]:
    """Where room is short, headings wrap first, and then the longest texts. Figures never do."""
    least, unbroken, ample = [], [], []
    for column, title in enumerate(block["head"]):
        cells = [row[column] for row in block["body"]]
        lines = [line for cell in cells for line in cell.splitlines()]
        words = [word for line in lines for word in line.split(" ")]
        title_words = title.split(" ")
        least.append(_width([*title_words, *(words if column < block["text_columns"] else lines)]))
        unbroken.append(_width([*title_words, *lines]))
        ample.append(max(unbroken[-1], 0.62 * _width([title]) + _MARGINS))
    widths = least
    for wanted in unbroken, ample:
        widths = _widened(widths, wanted)
    return [width * PAGE_WIDTH / sum(widths) for width in widths]


def _widened(widths: Sequence[float], wanted: Sequence[float]) -> list[float]:
    """Shares the spare room equally, except that no column takes more than it wants."""
    result = list(widths)
    waiting = sorted(range(len(widths)), key=lambda column: wanted[column] - widths[column])
    for served, column in enumerate(waiting):
        share = max(PAGE_WIDTH - sum(result), 0) / (len(waiting) - served)
        result[column] = min(wanted[column], widths[column] + share)
    return result


def _width(texts: Sequence[str]) -> float:
    return max(map(len, texts)) * _LETTER + _MARGINS
