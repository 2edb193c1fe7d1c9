"""Servers on loopback that stand in for NK ČR and Wikidata: Zebra, yaz-ztest and Oxigraph."""

import shutil
import socket
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import BaseRequestHandler, ThreadingTCPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from titulka.formats import dumps

#: Where nothing listens, for the source that a test does not use.
NOWHERE = "127.0.0.1:9"

AUTHORITY_INDEXES = """
all any
melm 001 Local-number
melm 100$t Title-uniform
melm 100 Author,Personal-name
melm 110$t Title-uniform
melm 110 Author,Corporate-name
melm 111$t Title-uniform
melm 111 Author,Conference-name
melm 130 Title-uniform
melm 151 Name-geographic
melm 400$t Title-uniform
melm 400 Author,Personal-name
melm 410$t Title-uniform
melm 410 Author,Corporate-name
melm 411$t Title-uniform
melm 411 Author,Conference-name
melm 430 Title-uniform
"""
CATALOGUE_INDEXES = """
all any
melm 020$a ISBN
melm 100 Author
melm 110 Author
melm 245 Title
melm 505 Title
melm 700 Author
melm 740 Title
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed (Debian: yaz, idzebra-2.0)")


@contextmanager
def listening(*command, cwd=None):
    """Run a server of YAZ's kind, and give its address."""
    port = free_port()
    with subprocess.Popen(
        [*command, f"tcp:127.0.0.1:{port}"], cwd=cwd, stderr=subprocess.DEVNULL
    ) as server:
        try:
            for _ in range(500):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.02)
            yield f"127.0.0.1:{port}"
        finally:
            server.terminate()


def ztest():
    return listening(program("yaz-ztest"))


def zebra(folder, databases, *, authority_indexes=AUTHORITY_INDEXES):
    """Zebra with these records, by the name of their database."""
    indexer = program("zebraidx")
    (folder / "zebra.cfg").write_text(
        "profilePath: .:/usr/share/idzebra-2.0/tab\nattset: bib1.att\nencoding: utf-8\nstoreData: 1\n"
    )
    for name, records in databases.items():
        profile = "aut" if name.startswith("AUT") else "bib"
        (folder / f"{profile}.abs").write_text(
            f"name {profile}\nattset bib1.att\nencoding utf-8\nesetname F @\nmarc usmarc.mar\nxpath disable\n"
            + (authority_indexes if profile == "aut" else CATALOGUE_INDEXES)
        )
        (folder / f"{name}.mrc").write_bytes(dumps(records, "iso2709"))
        command = [indexer, "-d", name, "-t", f"grs.marcxml.{profile}", "update", f"{name}.mrc"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return listening(program("zebrasrv"), cwd=folder)


@contextmanager
def serving(server):
    server.daemon_threads = True
    server.handle_error = lambda *_: None
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    with server:
        try:
            yield f"127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


def tcp_server(handle):
    """A server that calls `handle` with each connection's socket."""

    class Handler(BaseRequestHandler):
        def handle(self):
            handle(self.request)

    return serving(ThreadingTCPServer(("127.0.0.1", 0), Handler))


class Relay:
    """Stands before a Z39.50 server and notes what passes."""

    def __init__(self, address):
        self.target = ("127.0.0.1", int(address.rpartition(":")[2]))
        self.requests, self.replies = [], []
        self.connections = 0
        #: The number of the connection that each request came by.
        self.senders = []

    def __enter__(self):
        self._stack = ExitStack()
        self.address = self._stack.enter_context(tcp_server(self._relay))
        return self

    def __exit__(self, *_):
        self._stack.close()

    @property
    def searches(self):
        return [request for request in self.requests if request[0] == 0xB6]

    def _relay(self, client):
        self.connections += 1
        number = self.connections
        with socket.create_connection(self.target) as server:

            def answer():
                with suppress(OSError):
                    while data := server.recv(1 << 20):
                        self.replies[-1] += data
                        client.sendall(data)

            threading.Thread(target=answer, daemon=True).start()
            while data := client.recv(1 << 20):
                self.requests.append(data)
                self.replies.append(b"")
                self.senders.append(number)
                server.sendall(data)
            server.shutdown(socket.SHUT_RDWR)


class Endpoint:
    """A SPARQL endpoint over this Turtle. Set `reply` to (status, headers, body) to make it fail."""

    def __init__(self, turtle):
        self._engine = pytest.importorskip("pyoxigraph")
        self._store = self._engine.Store()
        self._store.load(turtle, self._engine.RdfFormat.TURTLE)
        self.reply = None
        self.queries, self.agents = [], []

    def __enter__(self):
        endpoint = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                (query,) = parse_qs(urlsplit(self.path).query)["query"]
                endpoint.queries.append(query)
                endpoint.agents.append(self.headers["User-Agent"])
                status, headers, body = endpoint.reply or (200, {}, endpoint._select(query))
                self.send_response(status)
                for header in (headers | {"Content-Length": len(body)}).items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self._stack = ExitStack()
        address = self._stack.enter_context(serving(ThreadingHTTPServer(("127.0.0.1", 0), Handler)))
        self.url = f"http://{address}/sparql"
        return self

    def __exit__(self, *_):
        self._stack.close()

    def _select(self, query):
        return self._store.query(query).serialize(format=self._engine.QueryResultsFormat.JSON)
