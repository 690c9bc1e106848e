"""Commands, options, routes and Python names that a release had are all still there."""

import re

import pytest

from tests.released import FOLDER
from tests.released.surface import ROOT, surface

EXAMPLES = [
    pytest.param(code, id=page.name)
    for page in sorted((ROOT / "docs").glob("*.md"))
    for code in re.findall(r"```python\n(from .*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    if page.name in ("api.md", "published-models.md")
]


@pytest.mark.parametrize("file", sorted(FOLDER.glob("surface-*.txt")), ids=lambda path: path.name)
def test_nothing_released_is_gone(file, client):
    released = set(file.read_text(encoding="utf-8").splitlines())
    assert sorted(released - surface(client)) == []


@pytest.mark.parametrize("code", EXAMPLES)
def test_the_manuals_python_runs(code, capsys):
    names = {}
    exec(code, names)
    assert "median" in capsys.readouterr().out or len(names["curves"]) == 2
