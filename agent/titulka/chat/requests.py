"""What a typed message asks for, as far as patterns can tell."""

import re
from dataclasses import dataclass, field

from titulka.chat.vocabulary import is_language, pattern
from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.core.text import fold

#: Requests that change the record, which a question must never set off.
CHANGING = frozenset(
    {"treat", "original", "language", "contents", "choose", "accept", "reject", "edit", "add"}
    | {"yes", "no", "undo"}
)
_LONGEST = 1000
_QUOTED = re.compile(r'[„“"»«]([^„“”"»«]+)[“”"»«]')
_AND_THEN = re.compile(r"(?:[,;.]? (?:a pak|a potom|a|and then|and|then|pak)|[,;.]|(?<=\?)) ")
_MOST_JOINTS = 6
#: What may be tacked on to another request.
_FOLLOWING = frozenset({"export", "check", "language", "original"})
_COURTESY = re.compile(r"(?i)^(\w+(?: (?:mi|to|je|me|it|them)){0,2}),? (?:pros[ií]m|please),?(?= )")


@dataclass(frozen=True)
class Request:
    #: A key of [requests] in chat.toml, `rules` for any other question, or a command's own.
    kind: str
    text: str = ""
    #: What the pattern's named groups caught, as it was typed.
    slots: dict[str, str] = field(default_factory=dict)


def requests_in(message: str) -> list[Request]:
    """The requests in the order given; none when no pattern fits."""
    text = _COURTESY.sub(r"\1", " ".join(message.split()))
    if len(text) > _LONGEST:
        return []
    told, asked = _told_and_asked(text)
    if not asked:
        return _strung(text)
    # An order stands though a question follows it; a statement only sets the question's scene.
    if has_order(told) and (orders := _strung(told)):
        return [*orders, *(requests_in(asked) or [Request("rules", asked)])]
    return [request for request in _strung(text) if request.kind not in CHANGING]


def only_asks(message: str) -> bool:
    """Whether a message holds a question and no order, so that it must change nothing."""
    told, asked = _told_and_asked(" ".join(message.split()))
    return bool(asked) and not has_order(told)


def has_order(text: str) -> bool:
    return bool(
        pattern(r"(?:^|[,.:;!] | a | and ){polite}(?:{able}|{order})\b").search(shadow(text))
    )


def _told_and_asked(text: str) -> tuple[str, str]:
    """A message parted where its first question begins. `Můžeš …?` is an order."""
    # A question mark in quotes or in a field is a title's own.
    masked = _QUOTED.sub(lambda match: "x" * len(match[0]), shadow(text))
    masked = re.sub(r"\?(?=\.? ?\$)", "x", masked)
    for sentence in re.finditer(r"\S.*?(?:[.!?](?= |$)|$)", masked):
        if pattern(r"{polite}{able}\b").match(sentence[0]):
            continue
        if sentence[0].endswith("?") or pattern("{question}").search(sentence[0]):
            return text[: sentence.start()].strip(), text[sentence.start() :]
    return text, ""


def slots_of(match: re.Match[str], text: str) -> dict[str, str]:
    """What the named groups caught in the shadow of `text`, as it was typed."""
    caught = (name for name, value in match.groupdict().items() if value is not None)
    return {name: text[slice(*match.span(name))] for name in caught}


def _strung(text: str) -> list[Request]:
    for joint in list(_AND_THEN.finditer(shadow(text)))[::-1][:_MOST_JOINTS]:
        second = _request(text[joint.end() :])
        # A lone word such as "text" may be the end of a title.
        if second and second.kind in _FOLLOWING and (" " in second.text or second.kind == "check"):
            if first := _strung(text[: joint.start()]):
                return [*(each for each in first if each.kind not in ("yes", "no")), second]
            break
    return [request] if (request := _request(text)) else []


def is_question(text: str) -> bool:
    opening = pattern(r"{polite}{asking}\b").match(shadow(text.strip()))
    return opening is not None or only_asks(text)


def split_list(text: str, count: int | None = None) -> list[str]:
    """Titles in quotes, or parted by the clearest mark that the text has."""
    if len(quoted := _QUOTED.findall(text)) > 1 and " / " not in text:
        return quoted
    pieces = re.split(r" ?; ?| -- ", text)
    if len(pieces) == 1:
        pieces = re.split(r", (?=[A-ZÀ-Ž])", text)
        if len(pieces) != count:
            pieces[-1:] = re.split(r",? (?:a|and) (?=[A-ZÀ-Ž])", pieces[-1], maxsplit=1)
    return [unquoted(piece) for piece in pieces if fold(piece)]


def unquoted(text: str) -> str:
    quoted = _QUOTED.fullmatch(text.strip()) or re.fullmatch(r"['‚‘](.+)['‘’]", text.strip())
    return (quoted[1] if quoted else text).strip()


def with_language(title: str) -> dict[str, str]:
    """Part a title from its quotes and from a language named after it."""
    tail = re.search(
        r"(?: \(|, | - | a (?=je )| and (?=it))"
        r"(?:je to |je |it is |it's )?(?:(?:v|ve|z|ze|in|from) )?(\w+)\)?$",
        title,
    )
    if tail and is_language(tail[1]):
        return {"title": unquoted(title[: tail.start()]), "language": tail[1]}
    quoted = _QUOTED.match(title)
    is_remark = quoted and title[quoted.end() :][:1] in ",.;"
    return {"title": quoted[1] if quoted and is_remark else unquoted(title)}


def _request(text: str) -> Request | None:
    shadowed = shadow(text)
    opening = pattern(r"{polite}(?P<able>{able} )?").match(shadowed)
    closing = pattern(r"{please}[ .!?]*$").search(shadowed)
    start, end = opening.end() if opening else 0, closing.start() if closing else len(text)
    polite = bool(opening and opening["able"])
    for kind, sources in code_table("chat")["requests"].items():
        for source in sources:
            match = pattern(source).fullmatch(shadowed, start, max(end, start))
            match = match or (pattern(source).fullmatch(shadowed) if kind == "help" else None)
            if not match:
                continue
            slots = slots_of(match, text)
            if kind == "original" and not polite:
                # An exclamation mark or an ellipsis may be the title's own.
                ending = re.match(r"\.\.\.|!", text[end:])
                for name in slots.keys() & {"title", "name"}:
                    slots[name] += ending[0] if ending else ""
            if (usable := _usable(kind, slots)) is not None:
                return Request(kind, text, usable)
    return None


def _usable(kind: str, slots: dict[str, str]) -> dict[str, str] | None:
    """The slots, tidied; None when what they caught shows that the pattern fitted by chance."""
    if not all(is_language(slots[name]) for name in slots.keys() & {"language", "between"}):
        return None
    if kind == "original" and "titles" not in slots:
        return _original(slots)
    if "name" in slots:
        slots["query"] = slots.pop("name")
    if kind == "contents" and (slots["titles"][0].islower() and ";" not in slots["titles"]):
        return None
    if kind == "treat" and re.search(
        r"\b(?:ne|not|dont|never|if|kdyz|pokud)\b", fold(slots.get("work", ""))
    ):
        return None
    return slots


def _original(slots: dict[str, str]) -> dict[str, str] | None:
    """A supplied title is confirmed, so one that is hedged or may be mere prose is `unsure`."""
    table = code_table("chat")["original"]
    is_loose = "name" in slots
    title = slots.pop("name" if is_loose else "title")
    # She may give the title as the field has it.
    title, unsure = re.sub(r"^\$a ?|\.? ?\$l.*|\. [A-ZČŘŠ]\w+[sc]ky$", "", title), False
    if hedge := pattern(table["hedge_before"]).match(shadow(title)) if title[0].islower() else None:
        title, unsure = title[hedge.end() :], True
    if (
        not title[:1].isupper()
        and pattern(table["not_a_title"]).fullmatch(fold(title))
        and not _QUOTED.match(title)
    ):
        return None if is_loose else slots | {"title": ""}
    slots |= with_language(title)
    if not _QUOTED.match(title):
        for key in ("hedge_after", "remark"):
            if tail := pattern(table[key]).search(shadow(slots["title"])):
                slots["title"], unsure = slots["title"][: tail.start()], True
    if unsure or (is_loose and title[:1].islower()):
        slots["unsure"] = ""
    return slots
