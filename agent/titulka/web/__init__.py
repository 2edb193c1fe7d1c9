"""The web app: a page for cataloguers, and a JSON API for library systems."""

from titulka.web.access import Access
from titulka.web.app import create_app
from titulka.web.serving import listen, serve

__all__ = ["Access", "create_app", "listen", "serve"]
