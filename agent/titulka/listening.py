"""Opens a server's port. It is apart from the web app, which takes seconds to import."""

import errno
import socket

from titulka.core.errors import SettingsError
from titulka.core.messages import tr


def listen(host: str, port: int) -> socket.socket:
    """Port 0 takes any free one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, TypeError, ValueError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = tr(
                f"Port {port} už používá jiný program; zvolte jiný volbou --port.",
                f"Port {port} is already in use; choose another with --port.",
            )
        else:
            cause = getattr(error, "strerror", None) or error
            message = tr(
                f"Na adrese {host} a portu {port} nelze naslouchat: {cause}.",
                f"Cannot listen on {host}, port {port}: {cause}.",
            )
        raise SettingsError(message) from None
    # asyncio sets this only on sockets of its own making; without it each answer waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
