"""Write the pages to docs/reference, or to the folder that is the one argument."""

import sys
from pathlib import Path

from app.i18n import set_language
from tools.reference import FOLDER, api, commands, defaults, settings

_NOTE = "`python -m tools.reference` writes this page from the code, so do not edit it."


def main(folder: Path) -> None:
    set_language("en")  # a command's help is translated once, as its module is imported
    folder.mkdir(parents=True, exist_ok=True)
    for page in (api, commands, defaults, settings):
        title, *blocks = filter(None, page.blocks())
        file = folder / f"{page.__name__.rpartition('.')[2]}.md"
        file.write_text("\n\n".join([title, _NOTE, *blocks]) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else FOLDER)
