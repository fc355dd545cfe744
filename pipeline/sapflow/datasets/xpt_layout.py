"""The parts of the SAS transport format (SAS technical paper TS-140) that reading and writing share."""

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sapflow.datasets.table import NAN, SPECIAL_MISSING, Floats, missing_letters, special_missing

RECORD = 80
NAMESTR = struct.Struct(">hhhh8s40s8shhh2s8shhl")
"""Type, hash, length, number, name, label, format with width, decimals and alignment, informat, offset."""
LARGEST = 16.0**63
_FRACTION = np.uint64(2**56 - 1)


def header(name: str) -> bytes:
    """The first 48 bytes of a header record."""
    return f"HEADER RECORD*******{name:<8}HEADER RECORD!!!!!!!".encode()


def from_ibm(cells: NDArray[np.uint8]) -> Floats:
    """IBM hexadecimal floats, one in each row of 2 to 8 bytes, as IEEE floats."""
    padded = np.zeros((len(cells), 8), dtype=np.uint8)
    padded[:, : cells.shape[1]] = cells
    first = padded[:, 0]
    fraction = padded.view(">u8")[:, 0] & _FRACTION
    magnitude = np.ldexp(fraction.astype(np.float64), 4 * ((first & 0x7F).astype(np.int32) - 64) - 56)
    values: Floats = np.where(first & 0x80, -magnitude, magnitude)
    values[(fraction == 0) & (first == ord("."))] = NAN
    lettered = (fraction == 0) & np.isin(first, list(SPECIAL_MISSING.encode()))
    values[lettered] = special_missing(first[lettered])
    return values


def to_ibm(values: Floats) -> NDArray[Any]:
    """IEEE floats below `LARGEST` as rows of 8 bytes. No digit is lost; what is below 16^-65 becomes 0."""
    missing = np.isnan(values)
    mantissa, binary = np.frexp(np.where(missing, 0.0, np.abs(values)))
    exponent = (binary + 3) // 4
    fraction = np.ldexp(mantissa, 56 + binary - 4 * exponent).astype(np.uint64)
    first = (exponent + 64).astype(np.uint64) | (values < 0).astype(np.uint64) << np.uint64(7)
    bits = np.where((mantissa == 0) | (exponent < -64), np.uint64(0), first << np.uint64(56) | fraction)
    cells = bits.astype(">u8").view(np.uint8).reshape(-1, 8)
    letters = missing_letters(values)[missing]
    cells[missing, 0] = np.where(letters == 0, ord("."), letters)
    return cells
