"""The proxy that apt would use for an address."""

import re
import subprocess
from urllib.parse import urlsplit
from urllib.request import getproxies


def proxies_for(address: str) -> dict[str, str]:
    """Proxies by scheme: apt's for that host, else apt's in general, else the environment's."""
    host = urlsplit(address).hostname
    settings = _apt_settings()
    proxies = getproxies()
    # Both schemes are settled, because a mirror may redirect from one to the other.
    for scheme in ("http", "https"):
        # apt's options for https default to those for http.
        names = [
            f"acquire::{section}::proxy{suffix}"
            for suffix in (f"::{host}", "")
            for section in (scheme, "http")
        ]
        chosen = next((settings[name] for name in names if settings.get(name)), None)
        if chosen in ("DIRECT", "false"):
            proxies.pop(scheme, None)
        elif chosen:
            proxies[scheme] = chosen
    return proxies


def _apt_settings() -> dict[str, str]:
    try:
        dump = subprocess.run(
            ["apt-config", "dump", "Acquire::http::Proxy", "Acquire::https::Proxy"],
            capture_output=True,
            text=True,
            errors="replace",
        ).stdout
    except OSError:
        return {}
    return {name.lower(): value for name, value in re.findall(r'^(\S+) "(.*)";$', dump, re.M)}
