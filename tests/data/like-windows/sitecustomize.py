"""On the PYTHONPATH, this shows fdtdgnss a system with nothing that only Unix has.

The libraries still see the real one, since each has code of its own for Windows.
"""

import builtins
import os
import re
import signal
import subprocess
import sys
from types import ModuleType

MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "select", "termios", "tty"}
NAMES = re.compile(
    r"fork.*|gete?[ug]id|[gs]etp?[gs]id|[gs]etpgrp|killpg|l?chown|fchmod|mkfifo|nice|uname|wait[34]"
    r"|getloadavg|statvfs|sysconf|sched_.*|register_at_fork|O_NO(FOLLOW|NBLOCK)|WIF.*|WNOHANG"
    r"|SIG(KILL|STOP|CONT|HUP|ALRM|PIPE|CHLD|QUIT|USR[12])|alarm|pause|setitimer|pthread_.*"
)
_frame, _import, _popen = sys._getframe, builtins.__import__, subprocess.Popen.__init__


def is_ours(frame):
    return frame.f_globals.get("__name__", "").partition(".")[0] == "fdtdgnss"


class LikeWindows(ModuleType):
    def __getattribute__(self, name):
        if (name == "platform" or NAMES.fullmatch(name)) and is_ours(_frame(1)):
            if name == "platform":
                return "win32"
            raise AttributeError(name)
        return super().__getattribute__(name)


def importing(name, *arguments, **options):
    if name in MODULES and is_ours(_frame(1)):
        raise ModuleNotFoundError(f"No module named {name!r}")
    return _import(name, *arguments, **options)


def starting(self, *arguments, **options):
    assert not {"pass_fds", "preexec_fn", "process_group"} & options.keys()
    _popen(self, *arguments, **options)


def opening(event, arguments):
    if event == "open" and str(arguments[0]).startswith(("/proc", "/sys")):
        frame = _frame(1)
        while frame.f_globals["__name__"].startswith("pathlib"):
            frame = frame.f_back
        if is_ours(frame):
            raise FileNotFoundError(arguments[0])


os.__class__ = signal.__class__ = sys.__class__ = LikeWindows
builtins.__import__, subprocess.Popen.__init__ = importing, starting
sys.addaudithook(opening)
