import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import groupby
from multiprocessing import get_context

import pytest

from tests.live.books import MALY, ids, lookups
from tests.live.servers import NOWHERE, tcp_server, ztest
from titulka import Settings
from titulka.core.lookup import Creator
from titulka.core.messages import speaking
from titulka.live import access, ledger, open_live
from titulka.live import nkp as nkp_module


@pytest.fixture
def clock(monkeypatch):
    """Time that passes when it is slept or moved on."""

    class Clock:
        ahead = slept = 0.0

        def sleep(self, seconds):
            self.ahead += seconds
            self.slept += seconds

    moved = Clock()
    for module in (access, ledger):
        monkeypatch.setattr(module, "time", lambda: time.time() + moved.ahead)
    monkeypatch.setattr(access, "sleep", moved.sleep)
    return moved


def ask_wikidata(precedents, number=101):
    return precedents.find("Skleněný most", Creator("Malý, John", id=f"xx{number:07}"), "cze")


def test_no_source_is_on_by_default(home):
    assert open_live(Settings(home=home)) is None


def test_answers_are_kept_for_a_day_and_by_address(nkp, national_server, switch_on, clock):
    settings = switch_on(nkp.address)
    for _ in range(2):
        authorities = lookups(settings)[1]
        assert ids(authorities.works("Dlouhá řeka", MALY)) and authorities.get("aun2024000002")
    assert len(nkp.searches) == 1
    assert lookups(switch_on(NOWHERE))[1].works("Dlouhá řeka", MALY) == []
    clock.ahead = ledger.ANSWER_LIFE + 1
    assert lookups(settings)[1].works("Dlouhá řeka", MALY) and len(nkp.searches) == 2


def test_threads_share_one_connection_and_one_question(nkp, switch_on, monkeypatch):
    monkeypatch.setattr("titulka.live.turns.REST", 60)
    authorities = lookups(switch_on(nkp.address))[1]
    with ThreadPoolExecutor(8) as pool:
        found = list(
            pool.map(
                lambda n: ids(authorities.works(f"Tale {n % 4 + 10}", Creator("Common, Tom"))),
                range(32),
            )
        )
    assert all(found) and (nkp.connections, len(nkp.searches)) == (1, 4)


def look_up_tales(settings, started, numbers):
    authorities = lookups(settings, batch_started=started)[1]
    return [ids(authorities.works(f"Tale {n}", Creator("Common, Tom"))) for n in numbers]


def in_processes(settings):
    shares = [range(start, 40, 3) for start in (10, 11, 12)]
    with ProcessPoolExecutor(3, get_context("spawn")) as pool:
        results = pool.map(look_up_tales, [settings] * 3, [time.time()] * 3, shares)
        return [found for share in results for found in share]


def test_a_batchs_processes_take_turns_with_one_connection(nkp, switch_on):
    assert all(in_processes(switch_on(nkp.address)))
    # No connection is used again once a later one has been.
    turns = [number for number, _ in groupby(nkp.senders)]
    assert turns == sorted(turns) and len(nkp.searches) == 30


def test_a_batch_asks_a_silent_server_once(switch_on):
    callers, over = [], threading.Event()
    with tcp_server(lambda client: (callers.append(client), over.wait())) as address:
        settings, started = switch_on(address, live_timeout=2), time.time()
        assert not any(in_processes(settings))
        over.set()
    assert len(callers) == 1
    (notice,) = open_live(settings, batch_started=started).notices()
    assert "NK ČR" in notice and "did not answer within 2 s" in notice


def trickle(opening):
    def handle(client):
        client.sendall(opening)
        for _ in range(2000):
            time.sleep(0.01)
            client.sendall(b"\x80")

    return handle


def says(reply):
    return lambda client: (client.recv(9999), client.sendall(reply))


@pytest.mark.parametrize(
    ("source", "handle", "cause"),
    [
        ("nkp", says(b""), "closed the connection"),
        ("nkp", says(b"HTTP/1.1 403 Forbidden\r\n\r\n<html>"), "makes no sense"),
        ("nkp", says(b"\xb5\x03\x8c\x05\x01"), "makes no sense"),
        ("nkp", trickle(b"\xb5\x82\x7f\xff"), "did not answer within"),
        ("wikidata", says(b"\xb5\x03\x8c\x01\x01"), "connection failed"),
        ("wikidata", trickle(b"HTTP/1.1 200 OK\r\nX-Slow: "), "did not answer within"),
    ],
)
def test_a_faulty_server_costs_one_try_and_a_notice(switch_on, source, handle, cause):
    callers = []
    with tcp_server(lambda client: (callers.append(client), handle(client))) as address:
        where = {source: address if source == "nkp" else f"http://{address}/"}
        timeout = 1 if "within" in cause else 60
        live, authorities, precedents = lookups(switch_on(**where, live_timeout=timeout))
        assert authorities.works("Dlouhá řeka", MALY, near=True) == []
        assert ask_wikidata(precedents) == ask_wikidata(precedents, 102) == []
    (notice,) = live.notices()
    assert cause in notice and len(callers) <= 1
    with speaking("cs"):
        assert live.notices()[0].startswith("Online zdroj") and cause not in live.notices()[0]


def test_books_in_place_of_authorities_are_nonsense(switch_on, monkeypatch):
    monkeypatch.setitem(vars(nkp_module.AUTHORITIES), "databases", ("Default",))
    with ztest() as address:
        live, authorities, _ = lookups(switch_on(address))
        # This server finds as many of its own books as the first term says.
        assert authorities.works("5", None) == []
    assert "makes no sense" in live.notices()[0]


@pytest.mark.parametrize(
    "body", [b"<html>", b"{}", b'{"results": {"bindings": [{"work": 1}]}}', b"[" * 100_000, b" " * (9 << 20)],
    ids=["html", "empty", "shape", "deep", "huge"],
)  # fmt: skip
def test_a_senseless_reply_is_not_kept(wikidata, switch_on, body):
    settings = switch_on(wikidata=wikidata.url)
    wikidata.reply = (200, {}, body)
    live, _, precedents = lookups(settings)
    assert ask_wikidata(precedents) == [] and "makes no sense" in live.notices()[0]
    wikidata.reply = None
    assert ask_wikidata(lookups(settings)[2])


def test_a_running_server_tries_again_after_a_pause_but_a_batch_does_not(
    wikidata, switch_on, clock
):
    settings = switch_on(wikidata=wikidata.url)
    live, _, served = lookups(settings)
    batch = lookups(settings, batch_started=time.time())[2]
    wikidata.reply = (503, {}, b"")
    assert ask_wikidata(served) == []
    wikidata.reply = None
    assert ask_wikidata(served) == [] and "HTTP 503" in live.notices()[0]
    clock.ahead = access.PAUSE + 1
    assert ask_wikidata(batch) == [] and len(wikidata.queries) == 1
    assert ask_wikidata(served) and live.notices() == []


@pytest.mark.parametrize("wait", ["1800", "Fri, 31 Dec 2999 23:59:59 GMT"])
def test_retry_after_binds_new_runs_and_doctor_too(wikidata, switch_on, clock, wait):
    settings = switch_on(wikidata=wikidata.url)
    wikidata.reply = (429, {"Retry-After": wait}, b"")
    assert ask_wikidata(lookups(settings)[2]) == []
    wikidata.reply, clock.ahead = None, 1700
    live, _, precedents = lookups(settings)
    assert ask_wikidata(precedents) == [] and next(live.probes()).outcome == "failed"
    assert len(wikidata.queries) == 1
    clock.ahead = 24 * 3600 + 1
    assert ask_wikidata(precedents)


def test_the_rate_limit_makes_a_batch_wait_and_a_cataloguer_go_without(wikidata, switch_on, clock):
    settings = switch_on(wikidata=wikidata.url, live_timeout=20)
    live, _, precedents = lookups(settings)
    for number in range(11):
        ask_wikidata(precedents, number)
    assert (len(wikidata.queries), clock.slept) == (
        10,
        0,
    ) and "10 requests a minute" in live.notices()[0]
    assert ask_wikidata(lookups(settings, batch_started=time.time())[2]) and 20 < clock.slept <= 60


def test_a_contact_raises_the_limit(wikidata, switch_on):
    precedents = lookups(switch_on(wikidata=wikidata.url, contact="a@b.example"))[2]
    for number in range(12):
        ask_wikidata(precedents, number)
    assert len(wikidata.queries) == 12


def test_a_damaged_cache_or_an_unusable_address_is_a_notice(nkp, switch_on, home):
    (home / "live").mkdir()
    (home / "live" / "nkp.sqlite").write_bytes(b"not a database" * 99)
    live, authorities, precedents = lookups(switch_on(nkp.address, "no address"))
    assert authorities.works("Dlouhá řeka", MALY) == ask_wikidata(precedents) == []
    damaged, unusable = live.notices()
    assert "nkp.sqlite" in damaged and "wikidata_url" in unusable
