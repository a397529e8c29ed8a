"""A bare Yee loop, in C and in Numba: no absorber, source or monitor, and no tiles.

It needs `pip install ziglang numba`. Each is compiled for this very processor.
"""

import ctypes
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SHAPES = ((62, 36, 62), (100, 100, 100))
UPDATES = 3e8
SOURCE = """
void half_step(float *restrict f, const float *restrict g, const float *restrict keep,
               const float *restrict add, long n, long x, long y, long z, long edge) {
    for (long a = 0; a < 3; a++) {
        long d[] = {x, y, z}, b = (a + 1) % 3, c = (a + 2) % 3;
        for (long i = edge; i < n - edge; i++)
            f[a * n + i] = keep[a * n + i] * f[a * n + i] + add[a * n + i] * (
                g[c * n + i] - g[c * n + i + d[b]] - g[b * n + i] + g[b * n + i + d[c]]);
    }
}
"""


def in_c(folder: str):
    source, built = Path(folder, "loop.c"), Path(folder, "loop.so")
    source.write_text(SOURCE)
    zig = [sys.executable, "-m", "ziglang", "cc", "-O3", "-mcpu=native", "-shared"]
    subprocess.run([*zig, "-o", built, source], check=True)
    half_step = ctypes.CDLL(str(built)).half_step
    half_step.argtypes = [np.ctypeslib.ndpointer(np.float32)] * 4 + [ctypes.c_long] * 5
    return half_step


def in_numba(folder: str):
    import numba

    @numba.njit(fastmath=True)
    def half_step(f, g, keep, add, n, x, y, z, edge):
        d, inner = (x, y, z), slice(edge, n - edge)
        for a in range(3):
            b, c = (a + 1) % 3, (a + 2) % 3
            # Slices that begin at 0 let it use vectors.
            own, kept, added = f[a, inner], keep[a, inner], add[a, inner]
            p, q = g[c, inner], g[c, edge + d[b] :]
            r, s = g[b, inner], g[b, edge + d[c] :]
            for i in range(len(own)):
                own[i] = kept[i] * own[i] + added[i] * (p[i] - q[i] - r[i] + s[i])

    return half_step


def rate(half_step, shape: tuple[int, int, int]) -> float:
    """In cell updates per processor second."""
    n, strides = int(np.prod(shape)), np.array([1, shape[0], shape[0] * shape[1]])
    e, h = np.random.default_rng(0).random((2, 3, n), np.float32)
    keep, add = (np.full((2, 3, n), value, np.float32) for value in (1, 0.3))
    began, steps = time.process_time(), round(UPDATES / n)
    for _ in range(steps):
        half_step(e, h, keep[0], add[0], n, *(-strides).tolist(), int(strides[2]))
        half_step(h, e, keep[1], add[1], n, *strides.tolist(), int(strides[2]))
    return n * steps / (time.process_time() - began)


if __name__ == "__main__":
    for build in (in_c, in_numba):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            step = build(folder)
            step(*np.zeros((4, 3, 8), np.float32), 8, 0, 0, 0, 0)
            ready = time.perf_counter() - began
            rates = [f"{rate(step, shape) / 1e6:.0f} for {np.prod(shape):,}" for shape in SHAPES]
        print(f"{build.__name__}: ready in {ready:.1f} s; million updates a second: {rates}")
