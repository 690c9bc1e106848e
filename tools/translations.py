"""Find the source's translatable text. `python -m tools.translations` lists what lacks Spanish."""

import ast
import json
from collections.abc import Iterator
from pathlib import Path

from babel.messages.pofile import read_po

ROOT = Path(__file__).parent.parent
PACKAGES = ("app", "services", "models", "data")
MARKERS = {"_", "N_", "Message", "InputError", "ModelError"}


def source_texts() -> dict[str, Path]:
    """The first argument of each call to a marker, or to a subclass of one."""
    paths = sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    nodes = [(p, n) for p in paths for n in ast.walk(ast.parse(p.read_text(encoding="utf-8")))]
    markers = set(MARKERS)
    classes = [node for _path, node in nodes if isinstance(node, ast.ClassDef)]
    while heirs := {c.name for c in classes if markers & set(map(_name, c.bases))} - markers:
        markers |= heirs
    return {
        node.args[0].value: path.relative_to(ROOT)
        for path, node in nodes
        if isinstance(node, ast.Call)
        and _name(node.func) in markers
        and node.args
        and isinstance(node.args[0], ast.Constant)
    }


def spanish_entries() -> Iterator[tuple[str, str, str]]:
    """Each (catalogue, English, Spanish)."""
    for path in sorted((ROOT / "app" / "translations" / "es").glob("*.po")):
        with path.open("rb") as file:
            yield from ((path.name, m.id, m.string) for m in read_po(file) if m.id)


def _name(node: ast.expr) -> str | None:
    return getattr(node, "id", None) or getattr(node, "attr", None)


if __name__ == "__main__":
    translated = {english for _file, english, spanish in spanish_entries() if spanish}
    for text, path in source_texts().items():
        if text not in translated:
            print(f'# {path}\nmsgid {json.dumps(text, ensure_ascii=False)}\nmsgstr ""\n')
