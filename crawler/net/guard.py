"""Keeps a page from leading the crawler into a private network."""

import ipaddress
import socket
from typing import Any

from crawler.errors import PrivateAddressError

LOCAL_SUFFIXES = (".localhost", ".local", ".internal", ".home.arpa")
# IPv6 ranges whose last four bytes are an IPv4 address: mapped, compatible and NAT64.
CARRIES_IPV4 = [ipaddress.ip_network(net) for net in ("::ffff:0:0/96", "::/96", "64:ff9b::/96")]


def is_public(address: str) -> bool:
    ip = ipaddress.ip_address(address.partition("%")[0])
    if isinstance(ip, ipaddress.IPv6Address):
        if ip.is_site_local:
            return False
        if any(ip in net for net in CARRIES_IPV4):
            ip = ipaddress.IPv4Address(ip.packed[-4:])
        elif ip.sixtofour:
            ip = ip.sixtofour
    return ip.is_global and not ip.is_multicast


def public_socket(address_info: tuple[Any, ...]) -> socket.socket:
    """Called with each address just before connecting, so no second DNS answer can slip by."""
    family, kind, protocol, _, (address, *_) = address_info
    if not is_public(address):
        raise PrivateAddressError("private address")
    return socket.socket(family, kind, protocol)


def looks_private(host: str) -> bool:
    """All that can be told from a name, when a proxy will be the one to resolve it."""
    try:
        return not is_public(host.strip("[]"))
    except ValueError:
        name = host.rstrip(".")
        return "." not in name or name.endswith(LOCAL_SUFFIXES)
