"""Where machine code is kept between runs. This layer does no I/O, so the application lends one."""

from typing import Protocol


class CodeCache(Protocol):
    def get(self, key: str, /) -> bytes | None: ...

    def __setitem__(self, key: str, code: bytes, /) -> None: ...


current: CodeCache = dict[str, bytes]()
