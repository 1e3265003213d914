"""The QR code of a link, drawn here so that the link goes to no outside service."""

import ipaddress
import socket
from urllib.parse import urlsplit

import psutil
import segno
import streamlit as st
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

_EVERYWHERE = (None, "", "0.0.0.0", "::")


def join(request: Request) -> Response:
    link = request.query_params.get("link", "")
    return JSONResponse(invitation(link, st.get_option("server.address"), network_address()))


def invitation(link: str, listening: str | None, network: str | None) -> dict[str, str]:
    """A link that the lecturer opened on 127.0.0.1 is no use to a phone."""
    try:
        parts, notice = urlsplit(link), ""
        if _is_local(parts.hostname or ""):
            if listening in _EVERYWHERE and network:
                link = parts._replace(netloc=f"{network}:{parts.port or 80}").geturl()
            elif listening in _EVERYWHERE:
                notice = "This computer is on no network, so nobody else can open the link."
            else:
                notice = (
                    "Only this computer can reach this server, so the code will not work on a "
                    "phone. To let the room join, stop it and run: rid-lab --host 0.0.0.0"
                )
        image = segno.make_qr(link, error="l").svg_data_uri(border=3, light="white", omitsize=True)
    except ValueError:
        return {"notice": "This link does not fit in a QR code. Use “Copy link” instead."}
    return {"link": link, "image": image, "notice": notice}


def network_address() -> str | None:
    """Of the busiest interface, which passes over those of containers and virtual machines."""
    traffic, states = psutil.net_io_counters(pernic=True), psutil.net_if_stats()
    found = [
        (traffic[name].bytes_recv if name in traffic else 0, entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name in states and states[name].isup
        if not _is_local(entry.address) and not entry.address.startswith("169.254.")
    ]
    return max(found)[1] if found else None


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified
