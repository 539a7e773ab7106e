"""The check that keeps other web sites away from solvarme's servers.

Any site can point a name of its own at this machine, and its scripts could then read a local
server (DNS rebinding). Such a request carries the site's name in its `Host` header.
"""

import ipaddress
from collections.abc import Collection
from typing import Literal
from urllib.parse import urlsplit

_HTTP_PORT = 80


def is_own_host(
    header: str,
    names: Collection[str],
    *,
    port: int | None = None,
    addresses: Literal["none", "loopback", "all"] = "none",
) -> bool:
    """Whether a request's `Host` header addresses this server.

    The header must hold one of the server's `names`, or an IP address that `addresses` allows.
    If a `port` is given, the header must also have that port.
    """
    try:
        host = urlsplit(f"//{header}")
        if host.netloc != header or "@" in header or port not in (None, host.port or _HTTP_PORT):
            return False
        name = (host.hostname or "").rstrip(".")
        if name in map(str.lower, names):
            return True
        is_loopback = ipaddress.ip_address(name).is_loopback
    except ValueError:  # The header is malformed, or its name is no IP address.
        return False
    return addresses == "all" or (addresses == "loopback" and is_loopback)
