"""The cores and the memory that this process may use, and how long it may live."""

import ctypes
import math
import os
import signal
import sys
from pathlib import Path

import psutil

_CGROUP_LIMIT = Path("/sys/fs/cgroup/memory.max")
_CGROUP_QUOTA = Path("/sys/fs/cgroup/cpu.max")
_PR_SET_PDEATHSIG = 1

_allowance = {"cores": math.inf, "memory": math.inf}


def restrict(cores: int, memory_bytes: float) -> None:
    """From now on, let this process use no more than its share of the machine."""
    _allowance.update(cores=cores, memory=memory_bytes)


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = map(float, _CGROUP_QUOTA.read_text().split())
    except (OSError, ValueError):
        quota, period = math.inf, 1.0
    return math.ceil(min(cores or 1, quota / period, _allowance["cores"]))


def memory_available() -> float:
    try:
        limit = float(_CGROUP_LIMIT.read_text())
    except (OSError, ValueError):
        limit = math.inf
    return min(limit, psutil.virtual_memory().available, _allowance["memory"])


def die_with_parent(parent: int) -> None:
    """Even a killed parent must leave no worker running. openEMS's worker cannot import this."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            sys.exit(1)
