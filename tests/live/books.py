"""Short ways to look a book up through the live sources."""

from tests.drafts import AUTHOR
from titulka.core.lookup import Creator
from titulka.core.reading import Name, Work
from titulka.indexes import authorities_from
from titulka.live import open_live

MALY = Creator("Malý, John", "1950-")
WITH_ID = "100 1# $a Malý, John, $d 1950- $7 xx0000101"


def work(title, author=AUTHOR, language="cze", **facts):
    creators = [Name(text=author[10:], heading=author)] if author else []
    return Work(
        title=title, creators=creators, languages=[language], **{"translated": True} | facts
    )


def lookups(settings, *local, precedents=None, **options):
    """The sources, and the authority and precedent lookups that ask them."""
    live = open_live(settings, **options)
    return live, *live.widen(authorities_from(local), precedents)


def ids(matches):
    return [match.authority.id for match in matches if match.exact]
