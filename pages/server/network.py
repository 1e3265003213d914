"""This computer's address on its network."""

import socket

import psutil


def network_address() -> str | None:
    """Of the busiest interface, which passes over those of containers and virtual machines."""
    traffic, states = psutil.net_io_counters(pernic=True), psutil.net_if_stats()
    found = [
        (traffic[name].bytes_recv if name in traffic else 0, entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name in states and states[name].isup
        if not entry.address.startswith(("127.", "0.", "169.254."))
    ]
    return max(found)[1] if found else None
