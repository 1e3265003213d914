"""The QR code of a link, drawn here so that the link goes to no outside service."""

import ipaddress
from urllib.parse import urlsplit

import segno

from . import Answer, Request, part

NO_SERVER = "no server"
_EVERYWHERE = (None, "", "0.0.0.0", "::")


def join(request: Request) -> Answer:
    """A server adds ``held``: the address that it is ``listening`` on, and its ``network``'s."""
    held = part(request, "held")
    return invitation(str(request.get("link")), held.get("listening"), held.get("network"))


def invitation(link: str, listening: str | None, network: str | None) -> dict[str, str]:
    """A link that the lecturer opened on 127.0.0.1 is no use to a phone."""
    try:
        parts, notice = urlsplit(link), ""
        if _is_local(parts.hostname or ""):
            if listening == NO_SERVER:
                notice = (
                    "This address works only on this computer, so the code will not work on a "
                    "phone. To let the room join, put the exported folder on a web host."
                )
            elif listening in _EVERYWHERE and network:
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


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified
