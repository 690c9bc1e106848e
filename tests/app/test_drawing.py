import re
from io import BytesIO

import numpy as np
import pytest
from matplotlib.figure import Figure as Sheet
from PIL import Image

from app.components import charts
from app.components.maps import outline_map
from app.components.printing.bars import draw_bars
from app.components.printing.blocks import picture
from app.components.printing.drawing import png_of, svg_of
from app.components.printing.pdf import pdf
from app.components.printing.plotly_values import with_numbered_categories
from data.snapshot import current_snapshot
from tests.figures import validated
from tests.printed import WEEKS, heat_map, pyramid, text_of, weekly_bars


def boxes(figure):
    """Each trace's bars, as (left, bottom, right, top)."""
    drawn = draw_bars(Sheet().add_subplot(), with_numbered_categories(validated(figure)))
    return [np.array([bar.get_bbox().extents for bar in bars]) for bars in drawn]


def printed_text(figure):
    return text_of(pdf("", "", [picture(figure, "")]))


def test_stacked_bars_start_where_the_known_ones_below_end():
    _first, second, third = boxes(weekly_bars(barmode="stack"))
    assert second[1] == pytest.approx([0.6, 11, 1.4, 16])
    assert third[:2, 1::2].tolist() == [[10, 12], [16, 18]]


def test_bars_stand_side_by_side_unless_told_otherwise():
    sides = [bars[1, ::2] for bars in boxes(weekly_bars())]
    edges = np.linspace(0.6, 1.4, 4)
    assert np.array(sides) == pytest.approx(np.transpose([edges[:-1], edges[1:]]))


@pytest.mark.parametrize(("mode", "start"), [("relative", 0), ("overlay", 0), ("stack", -18)])
def test_the_halves_of_a_pyramid_leave_from_zero(mode, start):
    figure = pyramid()
    figure["layout"]["barmode"] = mode
    men, women = boxes(figure)
    assert men[1] == pytest.approx([0, 0.6, -18, 1.4])
    assert women[1] == pytest.approx([start, 0.6, start + 16, 1.4])


def test_a_bar_keeps_its_week_when_others_are_missing():
    bars = {"type": "bar", "x": [WEEKS[2], WEEKS[7]], "y": [1, 1]}
    rule = {"type": "line", "yref": "paper", "x0": WEEKS[7], "x1": WEEKS[7], "y0": 0, "y1": 1}
    figure = {"data": [bars], "layout": weekly_bars(shapes=[rule])["layout"]}
    assert boxes(figure)[0][:, ::2] == pytest.approx(np.array([[1.6, 2.4], [6.6, 7.4]]))
    layout = with_numbered_categories(figure)["layout"]
    assert layout["shapes"][0]["x0"] == 7
    ticks = dict(zip(layout["xaxis"]["ticktext"], layout["xaxis"]["tickvals"], strict=True))
    assert ticks["2020-S02"] == 7


def test_labels_reach_the_paper():
    text = printed_text(pyramid())
    assert all(words in text for words in ("Hombres", "15–44", "20 10 0 10 20"))
    text = printed_text(validated(heat_map()))
    assert all(words in text for words in ("Norte", "2020-S02", "Casos"))
    labels = {"type": "scattergeo", "mode": "text", "lon": [-73.5], "lat": [7], "text": ["Lagos"]}
    assert "Lagos" in printed_text(validated(outline_map(current_snapshot(), ("68",), [labels])))


def test_a_heat_map_tells_unknown_from_zero_and_starts_at_the_top():
    figure = heat_map()
    figure["data"][0]["showscale"] = False
    pixels = np.array(Image.open(BytesIO(png_of(figure, 12, 4))).convert("RGB")).astype(int)
    rows, columns = np.nonzero((pixels[..., 0] == 255) & (pixels[..., 2] == 0))
    cells = pixels[rows.min() : rows.max(), columns.min() : columns.max()]

    def colour(row, week):
        height, width, _channels = cells.shape
        return cells[int((row + 0.5) * height / 3), int((week + 0.5) * width / len(WEEKS))]

    assert colour(0, 5) == pytest.approx([255, 127, 0], abs=2)
    assert colour(1, 0).tolist() == [255, 255, 255]
    assert colour(1, 1) == pytest.approx([255, 255, 0], abs=2)
    assert colour(2, 0) == pytest.approx([255, 0, 0], abs=2)


def test_an_unknown_trace_is_refused():
    with pytest.raises(ValueError, match="pie"):
        png_of(charts.figure([{"type": "pie"}]), 5, 5)


def test_a_legend_that_wraps_reads_row_by_row():
    names = [f"A rather long name {n}" for n in range(5)]
    figure = charts.figure([{"type": "scatter", "x": [1], "y": [1], "name": n} for n in names])
    texts = re.findall(r'x="([\d.]+)" y="([\d.]+)"[^>]*>(A rather[^<]*)', svg_of(figure, 12, 5))
    read = sorted((round(float(y)), float(x), name) for x, y, name in texts)
    assert [name for _y, _x, name in read] == names
    assert read[0][0] == read[1][0] < read[-1][0]
