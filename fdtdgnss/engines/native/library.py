"""The compiled `stepping.c`, and its structures."""

import ctypes
import zlib
from ctypes import c_int64, c_void_p
from functools import cache
from pathlib import Path

import numpy as np

from fdtdgnss.errors import SolverError

LANES = 8  # cells in a vector
LOSSY, ABSORBS_Y, ABSORBS_Z, IDLE = 1, 2, 4, 8  # the kinds of row
ROW = np.dtype([("kind", "i4"), ("medium", "i4"), ("memory", "i4"), ("scale", "f4", 3)])
LINK = np.dtype(
    [("to", "i8"), ("a", "i8"), ("b", "i8"), ("p", "f4"), ("q", "f4"), ("r", "f4")], align=True
)
PROGRESS = np.dtype(("i8", 16))


class Field(ctypes.Structure):
    _fields_ = (
        *((name, c_void_p) for name in ("rows", "media", "memory")),
        *((name, c_void_p * 3) for name in ("gain", "decay")),
        *((name, c_void_p) for name in ("links", "first_link", "current")),
        *((name, c_int64) for name in ("clear_from", "clear_to")),
    )


class Space(ctypes.Structure):
    _fields_ = (
        ("field", Field * 2),
        ("values", c_void_p),
        *((name, c_int64) for name in ("nx", "ny", "nz", "periodic", "last_current")),
        *((name, c_int64) for name in ("stride", "depth", "height", "threads", "wide")),
        ("recorded", c_void_p),
        ("recorded_count", c_int64),
        ("progress", c_void_p),
        *((name, c_int64) for name in ("samples", "stop")),
    )


@cache
def library() -> ctypes.CDLL:
    """Its name holds the checksum of its source, so that a stale one is never loaded."""
    source = Path(__file__).with_name("stepping.c")
    built = source.with_name(f"stepping-{zlib.crc32(source.read_bytes()):08x}.bin")
    try:
        loaded = ctypes.CDLL(str(built))
    except OSError as error:
        raise SolverError(
            f"the native engine cannot be loaded ({error}). Install fdtdgnss again with pip, "
            "which builds it."
        ) from None
    loaded.advance.argtypes = ctypes.POINTER(Space), c_int64, c_int64, c_int64, c_void_p
    loaded.advance.restype = None
    return loaded


def aligned_zeros(count: int) -> np.ndarray:
    """Of float32, from the start of a cache line."""
    room = np.zeros(count + 16, np.float32)
    return room[-room.ctypes.data % 64 // 4 :][:count]


def aligned(values: np.ndarray) -> np.ndarray:
    copy = aligned_zeros(len(values))
    copy[:] = values
    return copy
