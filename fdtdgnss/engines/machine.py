"""The cores and the memory that this process may use."""

import math
import os
from pathlib import Path

import psutil

_CGROUP_LIMIT = Path("/sys/fs/cgroup/memory.max")
_CGROUP_QUOTA = Path("/sys/fs/cgroup/cpu.max")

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
