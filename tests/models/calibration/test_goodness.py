import numpy as np
import pytest

from models.calibration.goodness import goodness, moving_average, require_usable
from models.errors import ModelError
from tests.models.calibration.toys import outbreak

CASES = outbreak(50, 20, 5).round()


def test_figures_skip_missing_weeks():
    found = goodness(np.array([1, 2, np.nan, 3, 6]), np.array([2.0, 2, 99, 2, 6]))
    assert (found.rmse, found.standard_error) == pytest.approx((0.5**0.5, 1))
    assert (found.r, found.explained) == pytest.approx((12 / (14 * 12) ** 0.5, 1 - 2 / 14))


@pytest.mark.parametrize(("height", "verdict"), [(1, "good"), (0.55, "fair"), (0.2, "poor")])
def test_the_right_shape_at_the_wrong_height_is_not_a_good_fit(height, verdict):
    found = goodness(CASES, height * CASES)
    assert (found.r, found.verdict) == (pytest.approx(1), verdict)


def test_a_flat_curve_is_poor_and_has_no_correlation():
    found = goodness(CASES, np.full(40, CASES.mean()))
    assert found.verdict == "poor" and np.isnan(found.r)


@pytest.mark.parametrize("width", [3, 10])
def test_the_moving_average_does_not_shift_a_trend_or_fill_a_gap(width):
    line = np.arange(30.0)
    assert moving_average(line, width)[5:-5] == pytest.approx(line[5:-5])
    assert moving_average(np.eye(30)[15], width).max() == pytest.approx(1 / width)
    gappy = np.where(line == 7, np.nan, 4)
    assert moving_average(gappy, width) == pytest.approx(gappy, nan_ok=True)


@pytest.mark.parametrize(
    ("series", "unknowns", "needed"),
    [
        (CASES[:0], 0, "at least 12 weeks"),
        (CASES[15:22], 3, "at least 12 weeks"),
        (CASES[10:30], 28, "28 free values need at least 30 weeks"),
        (0 * CASES, 3, "at least 4 weeks with cases"),
        (0 * CASES + 5, 3, "rises or falls"),
        (np.where(np.arange(40) % 2, np.nan, CASES), 3, "20 of the 40 weeks .* at most 12"),
    ],
)
def test_an_unusable_series_is_told_what_is_needed(series, unknowns, needed):
    with pytest.raises(ModelError, match=needed):
        require_usable(series, unknowns)
