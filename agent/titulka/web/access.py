"""Who may use the server: under which names, from which pages, and with which token."""

import hmac
import ipaddress
import socket
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self
from urllib.parse import urlsplit

from starlette.requests import HTTPConnection

from titulka.core.errors import SettingsError
from titulka.core.messages import tr
from titulka.settings import Settings

COOKIE = "titulka-token"
SHORTEST_TOKEN = 16
UPLOAD_MEGABYTES = 50

_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


@dataclass(frozen=True)
class Access:
    token: str | None = field(default=None, repr=False)
    #: Whether it listens beyond loopback.
    shared: bool = False
    #: The host names that it answers to, besides localhost.
    names: frozenset[str] = frozenset()
    #: Of those, the ones given for a proxy, which may pass on another Host than the page's.
    proxied: frozenset[str] = frozenset()
    upload_megabytes: int = UPLOAD_MEGABYTES

    @classmethod
    def of(
        cls,
        settings: Settings,
        host: str = "127.0.0.1",
        names: Iterable[str] = (),
        upload_megabytes: int = UPLOAD_MEGABYTES,
    ) -> Self:
        """SettingsError when others could reach the server and no token keeps them out."""
        token = settings.token.get_secret_value().strip() if settings.token else ""
        shared, proxied = not is_loopback(host), frozenset(map(_host_name, names))
        if (shared or proxied) and not token:
            raise SettingsError(
                tr(
                    "Server dostupný z jiných počítačů potřebuje token. Nastavte TITULKA_TOKEN "
                    "nebo token v config.toml.",
                    "A server that other computers can reach needs a token. Set TITULKA_TOKEN, "
                    "or token in config.toml.",
                )
            )
        if token and not (token.isascii() and token.isprintable()):
            raise SettingsError(
                tr(
                    "Token smí obsahovat jen znaky ASCII, tedy bez diakritiky.",
                    "The token may hold ASCII characters only.",
                )
            )
        own = {host.lower(), socket.gethostname().lower()} if shared else set()
        return cls(token or None, shared, proxied | own, proxied, upload_megabytes)

    @property
    def is_weak(self) -> bool:
        return self.token is not None and len(self.token) < SHORTEST_TOKEN

    def knows_host(self, header: str) -> bool:
        """A name could be pointed at this machine by anybody; a bare address could not."""
        name = _host_name(header)
        return is_loopback(name) or name in self.names or (self.shared and bool(_address(name)))

    def knows_origin(self, origin: str, host_header: str) -> bool:
        scheme, _, place = origin.lower().partition("://")
        own = place == host_header.lower() or _host_name(place) in self.proxied
        return scheme in ("http", "https") and own

    def is_local(self, request: HTTPConnection) -> bool:
        """Whether the request surely comes from the machine that the server runs on.

        A proxy on this machine can make any request look local, so none counts where one may be.
        """
        return (
            not self.proxied
            and request.client is not None
            and is_loopback(request.client.host)
            and is_loopback(_host_name(request.headers.get("host", "")))
            and not any(name in request.headers for name in _PROXY_HEADERS)
        )

    @property
    def cookie(self) -> str:
        """Derived from the token, so that the browser does not store the token itself."""
        return hmac.new((self.token or "").encode(), b"titulka browser", "sha256").hexdigest()

    def is_token(self, offered: str) -> bool:
        return _same(offered.strip(), self.token or "")

    def admits(self, authorization: str, cookie: str) -> bool:
        if self.token is None:
            return True
        scheme, _, offered = authorization.partition(" ")
        return (scheme.lower() == "bearer" and self.is_token(offered)) or _same(cookie, self.cookie)


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _host_name(header: str) -> str:
    try:
        parts = urlsplit("//" + header)
    except ValueError:
        return "?"
    return (
        parts.hostname if parts.hostname and parts.netloc == header and "@" not in header else "?"
    )


def _same(offered: str, secret: str) -> bool:
    return hmac.compare_digest(offered.encode(errors="replace"), secret.encode())
