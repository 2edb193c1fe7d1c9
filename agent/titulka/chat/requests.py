"""What a typed message asks for, as far as patterns can tell."""

import re
from dataclasses import dataclass, field

from titulka.chat.vocabulary import pattern
from titulka.core.languages import adverb, english_name
from titulka.core.resources import code_table
from titulka.core.text import fold
from titulka.patterns.passages import shadow
from titulka.patterns.wordings import language_named

#: Requests that change the record, which a mere question about it must never set off.
_CHANGES = frozenset({"treat", "language", "contents", "choose", "accept", "reject", "yes", "no"})
_LONGEST = 1000
_QUOTED = re.compile(r'[„“"»«]([^„“”"»«]+)[“”"»«]')
_NO_TITLE = re.compile(r"|jinak|stejne|takto|nevim|differently|otherwise|the same|something else")
_AND_THEN = re.compile(r"(?:[,;.]? (?:a pak|a potom|a|and then|and|then|pak)|[,;.]) ")


@dataclass(frozen=True)
class Request:
    #: A key of [requests] in chat.toml, `rules` for any other question, or a command's own.
    kind: str
    text: str = ""
    #: What the pattern's named groups caught, as it was typed.
    slots: dict[str, str] = field(default_factory=dict)


def requests_in(message: str) -> list[Request]:
    """One request, two when an export or a check is tacked on, none when no pattern fits."""
    text = " ".join(message.split())
    if len(text) > _LONGEST:
        return []
    for joint in _AND_THEN.finditer(shadow(text)):
        second = _request(text[joint.end() :])
        # A lone word such as "text" may be the end of a title.
        clear = second and (second.kind == "check" or " " in second.text)
        if second and clear and second.kind in ("export", "check"):
            first = requests_in(text[: joint.start()])
            if first and first[0].kind != "why":
                return [*first, second]
    return [request] if (request := _request(text)) else []


def is_question(text: str) -> bool:
    opening = pattern(r"{polite}{asking}\b").match(shadow(text.strip()))
    return text.rstrip().endswith("?") or opening is not None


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


def is_language(word: str) -> bool:
    """Whether a word is a language's name, and not a title that only begins like one."""
    key, code = fold(word), language_named(word)
    if word.islower() and adverb(word):
        return True
    czech = re.search(r"(?:[sc]k(?:y|eho|e|em)|in(?:a|e|y|u|ou))$", key)
    return code is not None and bool(
        czech or key in (fold(english_name(code) or ""), fold(adverb(code) or ""))
    )


def with_language(title: str) -> dict[str, str]:
    """Part a title from its quotes and from a language named after it."""
    tail = re.search(
        r"(?: \(|, | - )(?:(?:je to |it is |it's )?(?:v|ve|z|ze|in|from) )?(\w+)\)?$", title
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
    asks = not polite and (
        text.endswith("?")
        or bool(pattern(r"(?:proc|why|kdy|when|jak|how)\b").match(shadowed, start))
    )
    for kind, sources in code_table("chat")["requests"].items():
        if asks and kind in _CHANGES:
            continue
        for source in sources:
            match = pattern(source).fullmatch(shadowed, start, max(end, start))
            match = match or (pattern(source).fullmatch(shadowed) if kind == "help" else None)
            if not match:
                continue
            caught = (name for name, value in match.groupdict().items() if value is not None)
            slots = {name: text[slice(*match.span(name))] for name in caught}
            if kind == "original" and not polite:
                # A question mark or an ellipsis may be the title's own.
                ending = re.match(r"\.\.\.|[?!]", text[end:])
                for name in slots.keys() & {"title", "name"}:
                    slots[name] += ending[0] if ending else ""
            if (usable := _usable(kind, slots)) is not None:
                return Request(kind, text, usable)
    return None


def _usable(kind: str, slots: dict[str, str]) -> dict[str, str] | None:
    """The slots, tidied; None when what they caught shows that the pattern fitted by chance."""
    if not all(is_language(slots[name]) for name in slots.keys() & {"language", "between"}):
        return None
    if "name" in slots:
        name = slots.pop("name")
        if kind == "original" and name[0].islower():
            return None
        slots["title" if kind == "original" else "query"] = name
    if kind == "original" and "title" in slots:
        slots |= with_language(slots["title"])
        if _NO_TITLE.fullmatch(fold(slots["title"])):
            slots["title"] = ""
    if kind == "contents" and (slots["titles"][0].islower() and ";" not in slots["titles"]):
        return None
    if kind == "treat" and re.search(
        r"\b(?:ne|not|dont|never|if|kdyz|pokud)\b", fold(slots.get("work", ""))
    ):
        return None
    return slots
