"""A Z39.50 client that can do Init, Search and Present, for MARC 21 records.

The numbers of the tags are those of the standard's ASN.1 module, named beside them.
"""

import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from math import inf
from time import monotonic
from typing import Literal
from urllib.parse import urlsplit

from titulka.live import ber
from titulka.live.ber import Element, constructed, integer, primitive
from titulka.live.trouble import SourceTrouble, nonsense, unreachable, unusable_address

_INIT, _SEARCH, _PRESENT, _CLOSE = 20, 22, 24, 48  # each reply's tag is its request's plus one
_BIB1 = bytes.fromhex("2a8648ce130301")  # 1.2.840.10003.3.1
_USMARC = bytes.fromhex("2a8648ce13050a")  # 1.2.840.10003.5.10
_RESULT_SET = b"default"
_STANDARD_PORT = 210
_RECORDS_AT_ONCE = 20
_MESSAGE_SIZE = 1 << 20
_LARGEST_REPLY = 2 * _MESSAGE_SIZE


@dataclass(frozen=True)
class Term:
    """Text to find in the index with this Bib-1 use attribute. It is never parsed as a query."""

    use: int
    text: str


@dataclass(frozen=True)
class Combined:
    operator: Literal["and", "or"]
    parts: tuple["Term | Combined", ...]


Query = Term | Combined


class Diagnostic(SourceTrouble):
    """The server understood the request and declined it, with a Bib-1 code."""

    def __init__(self, code: int) -> None:
        super().__init__(
            f"server dotaz odmítl, kód Z39.50 {code}", f"the server declined, Z39.50 code {code}"
        )
        self.code = code


class ConnectionLost(SourceTrouble):
    def __init__(self) -> None:
        super().__init__("server ukončil spojení", "the server closed the connection")


class Connection:
    """Connects with its first search. Every failure is a `SourceTrouble`."""

    def __init__(self, address: str, client_name: str, timeout: float) -> None:
        self._address = address
        self._client_name = client_name
        self._timeout = timeout
        self._socket: socket.socket | None = None
        self._is_closed = False

    def search(self, database: str, query: Query) -> int:
        """The number of hits, which `records` then fetches."""
        request = search_request(database, query)
        if self._socket:
            # A server may drop a connection that rests between two searches.
            with suppress(ConnectionLost):
                return read_hits(self._exchange(request))
        self._connect()
        return read_hits(self._exchange(request))

    def records(self, count: int, until: float = inf) -> list[bytes | None]:
        """The first `count` hits as ISO 2709; None for each that the server withholds.

        Past the `time.monotonic()` of `until`, it makes do with those that have come.
        """
        found: list[bytes | None] = []
        while len(found) < count and not (found and monotonic() > until):
            # A server sends fewer if they do not fit in one message.
            last = min(count, len(found) + _RECORDS_AT_ONCE)
            found += read_records(self._exchange(present_request(len(found) + 1, last)))
        return found[:count]

    def close(self) -> None:
        """Also ends a search that another thread is waiting for."""
        self._is_closed = True
        self._disconnect()

    def _disconnect(self) -> None:
        connected, self._socket = self._socket, None
        if connected:
            with connected, suppress(OSError):
                connected.shutdown(socket.SHUT_RDWR)

    def _connect(self) -> None:
        self._disconnect()
        if self._is_closed:
            raise ConnectionLost
        try:
            self._socket = socket.create_connection(_host_and_port(self._address), self._timeout)
        except (OSError, ValueError) as error:
            raise unreachable(error) from None
        if not _reply(self._exchange(init_request(self._client_name)), _INIT).child(12).number:
            raise SourceTrouble("server spojení nepřijal", "the server refused the session")

    def _exchange(self, request: bytes) -> Element:
        connected = self._socket
        if connected is None or self._is_closed:
            self._disconnect()
            raise ConnectionLost
        try:
            connected.sendall(request)
            return read_message(lambda: connected.recv(1 << 18))
        except ConnectionError:
            raise ConnectionLost from None
        except OSError as error:
            raise unreachable(error) from None


def _host_and_port(address: str) -> tuple[str, int]:
    with suppress(ValueError):
        parts = urlsplit("//" + address.strip().rpartition("//")[2].removeprefix("tcp:"))
        if parts.hostname:
            return parts.hostname, parts.port or _STANDARD_PORT
    raise unusable_address("z3950_url", "host:port")


def init_request(client_name: str) -> bytes:
    return constructed(
        _INIT,
        primitive(3, b"\x00\xe0"),  # protocolVersion: 1, 2 and 3
        primitive(4, b"\x00\xc0\x00"),  # options: search and present
        integer(5, _MESSAGE_SIZE),  # preferredMessageSize
        integer(6, _MESSAGE_SIZE),  # exceptionalRecordSize
        primitive(111, client_name.encode()),  # implementationName
    )


def search_request(database: str, query: Query) -> bytes:
    rpn_query = constructed(1, primitive(ber.OBJECT_ID, _BIB1, ber.UNIVERSAL), _rpn(query))
    return constructed(
        _SEARCH,
        integer(13, 0),  # smallSetUpperBound: no records with the reply
        integer(14, 1),  # largeSetLowerBound
        integer(15, 0),  # mediumSetPresentNumber
        primitive(16, b"\x01"),  # replaceIndicator
        primitive(17, _RESULT_SET),
        constructed(18, primitive(105, database.encode())),  # databaseNames
        constructed(21, rpn_query),
    )


def _rpn(query: Query) -> bytes:
    if isinstance(query, Term):
        use = constructed(
            ber.SEQUENCE, integer(120, 1), integer(121, query.use), tag_class=ber.UNIVERSAL
        )
        term = primitive(45, query.text.encode("utf-8", "replace"))
        return constructed(0, constructed(102, constructed(44, use), term))  # attributesPlusTerm
    operator = constructed(46, primitive(int(query.operator == "or"), b""))
    return reduce(lambda left, right: constructed(1, left, right, operator), map(_rpn, query.parts))


def present_request(first: int, last: int) -> bytes:
    return constructed(
        _PRESENT,
        primitive(31, _RESULT_SET),
        integer(30, first),  # resultSetStartPoint
        integer(29, last - first + 1),  # numberOfRecordsRequested
        constructed(19, primitive(0, b"F")),  # recordComposition: full records
        primitive(104, _USMARC),  # preferredRecordSyntax
    )


def read_message(receive: Callable[[], bytes]) -> Element:
    """One message, from the pieces that `receive` gives; no bytes mean that the server is gone."""
    data = b""
    while piece := receive():
        data += piece
        # Every message is context-specific and constructed, so an HTML page fails at once.
        if data[0] >> 5 != 0b101 or len(data) > _LARGEST_REPLY:
            raise nonsense("not Z39.50")
        if whole := ber.first_element(data):
            return whole[0]
    raise ConnectionLost


def read_hits(message: Element) -> int:
    reply = _reply(message, _SEARCH)
    hits = reply.child(23).number  # resultCount
    if not reply.child(22).number or hits < 0:  # searchStatus
        raise nonsense("searchStatus")
    return hits


def read_records(message: Element) -> list[bytes | None]:
    listed = _reply(message, _PRESENT).child(28).children()  # responseRecords
    if not listed:
        raise nonsense("responseRecords")
    return [_marc(each.child(1).find(1)) for each in listed]  # record, retrievalRecord


def _marc(retrieved: Element | None) -> bytes | None:
    if retrieved is None:
        return None  # A diagnostic stands in for the record.
    external = retrieved.child(ber.EXTERNAL, ber.UNIVERSAL)
    if external.child(ber.OBJECT_ID, ber.UNIVERSAL).content != _USMARC:
        raise nonsense("not MARC 21")
    return external.child(1).content  # octet-aligned


def _reply(message: Element, request: int) -> Element:
    """The message, if it answers this kind of request and reports no error."""
    if message.tag == _CLOSE:
        raise ConnectionLost
    if message.tag != request + 1:
        raise nonsense(f"Z39.50 [{message.tag}]")
    diagnostic = message.find(130)  # nonSurrogateDiagnostic
    if several := message.find(205):  # multipleNonSurDiagnostics
        diagnostic = several.child(ber.SEQUENCE, ber.UNIVERSAL)
    if diagnostic:
        raise Diagnostic(diagnostic.child(ber.INTEGER, ber.UNIVERSAL).number)
    return message
