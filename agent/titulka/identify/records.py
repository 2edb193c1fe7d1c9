"""What an authority record says of a work, and how it is shown to the cataloguer."""

import re

from titulka.core.lookup import Authority, permalink
from titulka.core.messages import tr
from titulka.core.reading import Evidence
from titulka.core.suggestion import Candidate
from titulka.core.text import fold
from titulka.core.uniform import Pair, bare, punctuate

# The authority file also names films, broadcasts, periodicals and games, for use as subjects.
_NOT_A_TEXT = re.compile(
    r"\((?:[^)]*\b)?(?:film|televizní|rozhlasov|seriál|pořad|časopis|noviny|počítačov|hra\b|hudební"
    r"|album|muzikál|opera|balet|obraz|socha|edice|webov|píseň|motion picture)",
    re.IGNORECASE,
)


def is_text(record: Authority) -> bool:
    """Whether the record is for a written work, which a book can be an edition of."""
    codes = {code for code, _ in record.title_part}
    is_music = bool(codes & set("mro"))  # medium of performance, key, arrangement
    return not is_music and not any(_NOT_A_TEXT.search(v) for _, v in record.title_part)


def work_key(record: Authority) -> tuple[str, ...]:
    """Equal for the records of one work's expressions."""
    wording = [fold(value) for code, value in record.subfields if _names_the_work(code, value)]
    year_of_birth = re.findall(r"\d+", dict(record.name_part).get("d", ""))[:1]
    return (*wording, *year_of_birth)


def _names_the_work(code: str, value: str) -> bool:
    """Not the language, nor a fuller name or a year of death, which only some records have."""
    is_treaty_date = code == "d" and value.startswith("(")
    return is_treaty_date or code not in "ldq"


def in_language(title: list[Pair], adverb: str | None) -> list[Pair]:
    """A heading's title part with this $l, or with none."""
    kept = [(code, bare(value)) for code, value in title if code != "l"]
    if adverb:
        after = (i for i, (code, _) in enumerate(kept) if i and code in "skf")
        kept.insert(next(after, len(kept)), ("l", adverb))
    return punctuate(kept)


def evidence_of(record: Authority) -> Evidence:
    status = tr(" (návrh, dosud neschválen)", " (a proposal, NÁVRH, not yet approved)")
    quote = record.heading + (status if record.status == "proposal" else "")
    return Evidence(source="authority", quote=quote, id=record.id, url=permalink(record.id))


def candidate_of(record: Authority) -> Candidate:
    return Candidate(
        source="authority",
        id=record.id,
        heading=record.heading,
        url=permalink(record.id),
        proposal=record.status == "proposal",
    )
