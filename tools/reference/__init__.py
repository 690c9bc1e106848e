"""Write docs/reference from the code: python -m tools.reference"""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent.parent / "docs" / "reference"
