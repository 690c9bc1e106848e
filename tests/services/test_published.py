"""The papers' experiments, and reported cases beside them."""

import numpy as np
import pytest

from data.snapshot import current_snapshot
from data.weeks import week_at
from services import published
from services.compile_cache import CodeFolder
from tests.models.published.shorthand import setup_of


def runs_of(name, experiment):
    found = published.find_experiment(setup_of(name).model, experiment)
    return published.experiment_runs(setup_of(name, **found.settings), found)


def sums(runs):
    return [run.trajectory.output.sum() for run in runs]


def artefacts(runs):
    return [caveat for caveat in published.caveats(runs) if "artefact" in caveat.template]


def test_in_bello_earlier_fumigation_and_more_vaccination_leave_fewer_cases():
    none, *early = sums(runs_of("bello", "early-fumigation"))
    _none, *late = sums(runs_of("bello", "late-fumigation"))
    assert [none, early[0], late[-1]] == pytest.approx([2713.1166, 1593.1527, 2187.6667])
    assert early + late == sorted(early + late)

    low, high = (sums(runs_of("bello", f"{level}-vaccination"))[1:] for level in ("low", "high"))
    assert [low[1], high[1]] == pytest.approx([1905.9306, 1731.4863])
    assert low + high == sorted(low + high, reverse=True)


def test_punjabs_control_turns_the_curve_at_week_8():
    free, controlled = (run.trajectory.output for run in runs_of("punjab", "control"))
    np.testing.assert_allclose(free[:9], controlled[:9], rtol=1e-7)
    assert controlled.argmax() == 8 < free.argmax()


def test_bucaramangas_controls_start_in_2016_and_have_yearly_cases_and_costs():
    runs = runs_of("amb-three", "controls")
    ((table, rows),) = published.yearly_tables(runs, first=572)
    none, traps, as_printed, in_people = (sum(row.cases) for row in rows)

    assert list(table.years) == [2016, 2017, 2018, 2019, 2020]
    assert [run.trajectory.output[572] for run in runs] == pytest.approx([13.307838] * 4)
    assert rows[0].cases[1] == pytest.approx(runs[0].trajectory.output[624:676].sum())
    assert as_printed < traps < 0.98 * none < in_people < none
    assert [row.programme_cost for row in rows] == [0, 4 * 56_389, 1_022_580, 1_022_580]
    assert rows[0].illness_cost == pytest.approx(none * (0.78 * 469 + 0.22 * 1296))


def test_an_artefact_is_named_wherever_it_shows_and_nowhere_else():
    larvicide = runs_of("bello", "larvicide")
    assert sums(larvicide)[1] > sums(larvicide)[0]
    assert artefacts(larvicide) and not artefacts(larvicide[:1])
    assert artefacts([published.run(setup_of("bello", A_l2=1))])
    controls = runs_of("amb-three", "controls")
    assert [bool(artefacts([run])) for run in controls] == [False, False, True, False]


def test_reported_weeks_fall_on_the_models_clock():
    first = week_at(2010, 1)
    stored = current_snapshot().grid.series(("05088",), range(first, first + 40)).cases
    weekly = published.overlay(setup_of("bello", horizon=39), "05088", first)
    daily = published.overlay(setup_of("havana"), "05088", first)

    assert weekly.cases.tolist() == daily.cases.tolist() == stored.tolist()
    assert (weekly.times[-1], daily.times[-1]) == (39, 273)


def test_unknown_weeks_are_left_out_of_the_score():
    run = published.run(setup_of("bello"))
    partly = published.overlay(run.setup, "05088", week_at(2006, 1))
    known = ~np.isnan(partly.cases)
    errors = (run.trajectory.output - partly.cases)[known]

    assert 0 < known.sum() < len(known)
    assert partly.score(run)[0] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert published.overlay(run.setup, "05088", week_at(2000, 1)).score(run) is None


def test_stored_machine_code_is_not_used_once_damaged(tmp_path):
    folder = CodeFolder(tmp_path / "steps")
    folder["key"] = b"machine code"
    assert (folder.get("key"), folder.get("other")) == (b"machine code", None)
    file = tmp_path / "steps" / "key"
    file.write_bytes(file.read_bytes()[:-1])
    assert folder.get("key") is None
