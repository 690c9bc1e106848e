"""Wrappers of `fetch` in several scripts would nest in the order of their files' names."""

import re

import pytest

from tools.harness import ROOT

REPLACES_FETCH = re.compile(
    r"""\bfetch\s*(\?\?|\|\||&&)?=(?!=)  # an assignment
      | ["'`]fetch["'`]                  # by its name as text
      | \bfetch\s*:                      # as a property, for Object.assign""",
    re.VERBOSE,
)
COMMENT_LINE = re.compile(r"^\s*//.*$", re.MULTILINE)


def replacements(script):
    return list(REPLACES_FETCH.finditer(COMMENT_LINE.sub("", script)))


def test_only_one_script_wraps_fetch():
    files = [*(ROOT / "assets").rglob("*.js"), *(ROOT / "assets").rglob("*.html")]
    wrappers = [path.name for path in files for _ in replacements(path.read_text("utf-8"))]
    assert wrappers == ["fetch.js"]


@pytest.mark.parametrize(
    "line",
    [
        "globalThis.fetch=mine",
        "fetch &&= mine",
        "window['fetch'] = mine",
        "Object.assign(window, { fetch: mine })",
    ],
)
def test_other_ways_of_wrapping_it_are_seen(line):
    assert len(replacements(f"// A comment may name `fetch`.\n{line}")) == 1
