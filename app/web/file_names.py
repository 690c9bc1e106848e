"""Names for the files that pages and commands write."""

from data.places import fold


def file_name(title: str, extension: str) -> str:
    """A name that is safe on any system, whatever the title holds."""
    words = fold(title).encode("ascii", "ignore").decode().split()
    return f"{'-'.join(words)[:80] or 'zancudo'}.{extension}"
