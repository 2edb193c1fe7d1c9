"""Drafts whose proposals depend on one another."""

from titulka.core.fields import format_field

HEAD = "008 260115s2026    xr            000 f cze d\n040 ## $a ABA001 $b cze $e rda"
PESTE = "240 10 $a Peste. $l Česky"
OLD_765 = "765 0# $t Peste"


def translation(label, *lines, title="Mor"):
    """A translation that does not name its original, unless `lines` do."""
    own = ["041 1# $a cze $h fre", "100 1# $a Morel, Albert $4 aut", f"245 10 $a {title}", *lines]
    return "\n".join([f"001 {label}", HEAD, *sorted(own, key=lambda line: line[:3])])


def redundant(label="redundant", *lines, original="Peste", **more):
    """Its 240 is confirmed, and the removal of its 765 is for review."""
    stated = f"500 ## $a Název originálu: {original}"
    return translation(label, stated, f"765 0# $t {original}", *lines, **more)


LINKED = translation(
    "linked",
    "240 10 $6 880-02 $a La peste. $l Česky $9 5512 $0 (X)77",
    "880 10 $6 240-02/(N $a Чума",
)
LINKED_765 = redundant("linked-765", "880 0# $6 765-01/(N $t Чума").replace(
    "765 0#", "765 0# $6 880-01"
)
TWO_AUTHORS = (
    f"001 two\n{HEAD}\n100 1# $a Preissová, Gabriela, $d 1862-1946 $4 aut\n"
    "245 10 $a Dvě hry\n505 0# $a Její pastorkyňa / Gabriela Preissová -- Naši furianti / Ladislav Stroupežnický"
)
BILINGUAL = redundant("bilingual", "240 10 $a Peste. $l Česky & Francouzsky").replace(
    "$a cze $h", "$a cze $a fre $h"
)


def lines_of(record):
    return [format_field(field) for field in record.fields]


def position(review, tag, action=None):
    return next(
        n
        for n, item in enumerate(review.items)
        if item.proposal and item.proposal.tag == tag and action in (None, item.proposal.action)
    )
