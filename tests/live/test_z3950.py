import random
from contextlib import closing, suppress

import pytest

from tests.live.servers import Relay, tcp_server, ztest
from titulka.formats import read_records
from titulka.live import ber
from titulka.live.nkp import AUTHORITIES, _usable
from titulka.live.trouble import SourceTrouble
from titulka.live.z3950 import (
    Combined,
    Connection,
    Diagnostic,
    Term,
    read_hits,
    read_message,
)
from titulka.live.z3950 import read_records as read_presented


def connection(address):
    return closing(Connection(address, "test", 30))


def pieces(data, size):
    return (data[start : start + size] for start in range(0, len(data) + size, size)).__next__


@pytest.fixture(scope="module")
def replies(national_server):
    """What Zebra says to Init, to a search, to Present, and to a search that it declines."""
    with Relay(national_server) as relay, connection(relay.address) as server:
        server.records(server.search("AUT-UTF", Term(6, "river")))
        with suppress(Diagnostic):
            server.search("AUT-UTF", Term(9999, "river"))
        return relay.replies


def test_yaz_ztest_answers_init_search_and_present():
    with ztest() as address, connection(address) as server:
        # This server finds as many records as the term says.
        assert server.search("Default", Term(4, "7")) == 7
        found = [entry.record for data in server.records(7) for entry in read_records(data)]
        assert len(found) == 7 and all("245" in record for record in found)
        with pytest.raises(Diagnostic) as declined:
            server.search("No-such-base", Term(4, "7"))
        assert declined.value.code == 109
        assert server.search("Default", Term(4, "3")) == 3


def test_zebra_understands_and_or_and_utf8(national_server):
    either = Combined("or", (Term(6, "řeka"), Term(6, "Kopce"), Term(6, "nikde")))
    with connection(f"tcp:{national_server}") as server:
        assert server.search("AUT-UTF", either) == 2
        assert server.search("AUT-UTF", Combined("and", (either, Term(1003, "Malý")))) == 1
        assert "Dlouhá řeka" in server.records(1)[0].decode()


def test_records_that_do_not_fit_one_message_come_in_several(nkp, monkeypatch):
    monkeypatch.setattr("titulka.live.z3950._MESSAGE_SIZE", 2000)
    with connection(nkp.address) as server:
        server.search("AUT-UTF", Term(6, "Tale"))
        assert len(set(server.records(30))) == 30
    assert len(nkp.requests) > 3


def test_a_reply_may_arrive_a_byte_at_a_time(replies):
    assert read_hits(read_message(pieces(replies[1], 1))) == 2
    assert len(read_presented(read_message(pieces(replies[2], 1)))) == 2


def test_a_connection_that_the_server_dropped_is_made_again(replies):
    def one_search_only(client):
        for reply in replies[:2]:
            client.recv(9999)
            client.sendall(reply)

    with tcp_server(one_search_only) as address, connection(address) as server:
        assert [server.search("AUT-UTF", Term(6, "river")) for _ in range(3)] == [2, 2, 2]


def test_a_refused_session_is_reported():
    def refuse(client):
        client.recv(9999)
        client.sendall(ber.constructed(21, ber.primitive(12, b"\x00")))

    with (
        tcp_server(refuse) as address,
        connection(address) as server,
        pytest.raises(SourceTrouble, match="refused the session"),
    ):
        server.search("AUT-UTF", Term(6, "river"))


@pytest.mark.parametrize("address", ["", ":9991", "127.0.0.1:port", "127.0.0.1:99999"])
def test_an_unusable_address_names_the_setting(address):
    with pytest.raises(SourceTrouble, match="z3950_url"):
        Connection(address, "test", 1).search("AUT-UTF", Term(6, "river"))


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        place = chance.randrange(min(len(data), chance.choice((60, 9999))) or 1)
        data[place : place + chance.choice((0, 1, 1, 1, 5, 9999))] = chance.choice(
            (chance.randbytes(1), chance.randbytes(4), b"", b"\x80", b"\0\0", b"\x84\xff\xff\xff\xff", b"\xbf\xff")
        )  # fmt: skip
    return bytes(data)


def test_damaged_replies_give_records_or_a_trouble_and_nothing_else(replies):
    chance = random.Random(2709)
    awkward = [
        b"\xb9\x80" + b"\xa1\x80" * 5000,
        b"\xb9\x80" + b"\x80\x00" * 20000 + b"\0\0",
        b"\xbf" + b"\xff" * 20000 + b"\x01\x00",
        b"\xb9\xff" + b"\xff" * 200,
    ]
    outcomes = {"read": 0, "refused": 0}
    for data in awkward + [damaged(chance.choice(replies), chance) for _ in range(6000)]:
        for read in (read_hits, read_presented):
            try:
                result = read(read_message(pieces(data, 4096)))
            except SourceTrouble:
                outcomes["refused"] += 1
                continue
            outcomes["read"] += 1
            for record in filter(None, result) if isinstance(result, list) else ():
                _usable(record, AUTHORITIES)
    assert min(outcomes.values()) > 100


def test_a_reply_without_end_is_cut_off():
    first = [b"\xb9\x84\x7f\xff\xff\xff"]
    with pytest.raises(SourceTrouble, match="makes no sense"):
        read_message(lambda: first.pop() if first else bytes(1 << 18))
