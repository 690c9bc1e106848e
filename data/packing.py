"""Columns of whole numbers, and places as numbers, in the form that the store keeps."""

import zlib
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from data.places import COUNTRY, COUNTRY_UNPLACED

_NUMBERS = {COUNTRY: 0, COUNTRY_UNPLACED: 100}
_CODES = {number: code for code, number in _NUMBERS.items()}


def pack_columns(columns: ArrayLike) -> bytes:
    """Four bytes for each number. A column's like bytes go together, which compresses better."""
    numbers = np.ascontiguousarray(columns, dtype="<u4")
    apart = numbers.view(np.uint8).reshape(len(numbers), -1, 4).swapaxes(1, 2)
    return zlib.compress(apart.tobytes(), 3)


def unpack_columns(packed: bytes, count: int) -> NDArray[np.uint32]:
    apart = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(count, 4, -1)
    together = np.empty((count, apart.shape[2], 4), dtype=np.uint8)
    for byte in range(4):  # several times faster than one transposition
        together[..., byte] = apart[:, byte]
    return together.view("<u4")[..., 0]


def place_number(place: str) -> int:
    return _NUMBERS[place] if place in _NUMBERS else int(place)


@cache
def place_code(number: int) -> str:
    return _CODES.get(number) or f"{number:0{2 if number < 100 else 5}d}"
