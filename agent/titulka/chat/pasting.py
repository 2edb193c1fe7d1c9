"""Takes a message apart into records, text of a page, and the cataloguer's own words."""

import re
from dataclasses import dataclass

from titulka.chat.requests import is_question, only_asks, requests_in
from titulka.chat.rule_search import search_rules
from titulka.chat.vocabulary import pattern
from titulka.core.passages import shadow
from titulka.core.resources import code_table
from titulka.core.text import fold, is_capitals
from titulka.formats import looks_like_record
from titulka.patterns import is_genre

_MOST_TYPED_LINES = 6
_TAGGED = re.compile(r"\s*(?:\d{9} |=)?(?:\d{3}|LDR|FMT|SYS|LBL|LAB)")
_CONTROL = re.compile(r"\s*(?:\d{9} |=)?(?:00\d|LDR|FMT|SYS|LBL|LAB)\s")
_SUBFIELD = re.compile(r"[$|‡ǂ]\$?[a-z0-9]")
_FIELD_IN_PROSE = re.compile(r"(?<=[:?] )\d{3} ?[\d#_ \\]{2} ?[$|‡]\w ?\S.*")
_DOCUMENT = re.compile(
    r'<\?xml.*>|<(?:\w+:)?(?:collection|record)\b.*>|(?m:^)\[?\s*\{\s*".*\}\s*\]?', re.S
)


@dataclass(frozen=True)
class Message:
    records: str = ""
    page: str = ""
    words: str = ""


def take_apart(text: str, *, mid_paste: bool, title: str | None) -> Message:
    """`mid_paste`: the last message was pasted too, so a lone line may go on with it.

    `title` is that of the record in hand, if there is one.
    """
    text = re.sub(r"(?m)^```\w*$", "", text).strip("\n")
    before, records, after = _around_records(text)
    lines = f"{before}\n\n{after}".strip().splitlines()
    if not records and _is_typed(lines, mid_paste) and not _is_from_book(text, mid_paste, title):
        return Message(words=text.strip())
    words = []
    if lines and _is_remark(lines[0], first=True):
        words.append(lines.pop(0))
    if lines and _is_remark(lines[-1], first=False):
        words.append(lines.pop())
    lead_in = pattern("{polite}" + code_table("chat")["pasting"]["lead_in"])
    asked = [line for line in words if not lead_in.fullmatch(shadow(line.strip()))]
    return Message(records, "\n".join(lines).strip(), " ".join(asked).strip(" :"))


def is_printed(text: str) -> bool:
    """Whether the text has a wording of a verso or a colophon."""
    return bool(pattern(code_table("chat")["pasting"]["page"]).search(shadow(text)))


def _around_records(text: str) -> tuple[str, str, str]:
    if re.match(r"\d{5}[a-z ]{3}", text) and "\x1e" in text:
        return "", text, ""
    document = _DOCUMENT.search(text)
    if document and looks_like_record(document[0]):
        return text[: document.start()], document[0], text[document.end() :]
    lines = text.split("\n")
    if len(lines) == 1:
        field = _FIELD_IN_PROSE.search(text)
        if field and not requests_in(text):
            return text[: field.start()], field[0], ""
        if text.rstrip().endswith("?") or not re.search(r"[$|‡ǂ]\w ?[^\W_]", text):
            return text, "", ""
    fields = [i for i, line in enumerate(lines) if _is_field(line)]
    if not fields:
        tagged = _TAGGED.match(text) and looks_like_record(text)
        return ("", text, "") if tagged else (text, "", "")
    start, end = fields[0], fields[-1] + 1
    while end < len(lines) and _goes_on(lines[end], lines[end - 1]):
        end += 1
    # A page may open with a number, so a record's first line must read as a field by itself.
    records = "\n".join(lines[start:end])
    if not looks_like_record(records):
        return text, "", ""
    return "\n".join(lines[:start]), records, "\n".join(lines[end:])


def _is_field(line: str) -> bool:
    if not _TAGGED.match(line):
        return False
    return bool(_CONTROL.match(line) or _SUBFIELD.search(line[:24]))


def _goes_on(line: str, previous: str) -> bool:
    """Whether a line is the rest of a wrapped field."""
    if not line.strip() or _is_remark(line, first=False):
        return False
    return bool(
        line[0].isspace() or line[0].islower() or _SUBFIELD.search(line) or len(previous) > 70
    )


def _is_remark(line: str, *, first: bool) -> bool:
    """Whether a line beside pasted text is the cataloguer's; a title may be a question too."""
    line = line.strip()
    lead_in = pattern("{polite}" + code_table("chat")["pasting"]["lead_in"])
    if first and lead_in.fullmatch(shadow(line)):
        return True
    if not line or is_capitals(line):
        return False
    kinds = {request.kind for request in requests_in(line.rstrip(":"))}
    if "original" in kinds and pattern("{named}").search(shadow(line)):
        return True
    if kinds & {"check", "export", "treat", "show"}:
        return " " in line or "check" in kinds
    about_fields = re.search(r"\b(?:\d{3}|7xx|zaznam\w*|record)\b", shadow(line))
    return bool(about_fields and line.rstrip(":").endswith("?"))


def _is_typed(lines: list[str], mid_paste: bool) -> bool:
    text = " ".join(line.strip() for line in lines)
    table = code_table("chat")["pasting"]
    printed = is_printed(text)
    talk = pattern(table["talk"]).search(shadow(lines[0])) if lines else None
    # A page may stand above a question, but a letter has her own words before its quotation.
    letter = pattern(table["letter"]).search(shadow(lines[0] if printed else text))
    if letter and only_asks(text) and not any(map(is_capitals, lines)):
        return True
    if len(lines) > 1:
        if len(lines) > _MOST_TYPED_LINES or not all(lines) or any(map(is_capitals, lines)):
            return False
        asked = text.endswith("?") and (is_question(lines[0]) or bool(talk))
        sentence = lines[1][:1].islower() or (talk and not lines[0].rstrip().endswith(":"))
        return not printed and (asked or bool(sentence and requests_in(text)))
    requests = requests_in(text)
    if pattern(table["personal"]).search(shadow(text)) and not is_capitals(text):
        return True
    if printed and "?" not in text:
        return bool(requests) and not re.search(r"\d{4}", text) and requests[0].kind != "why"
    if is_capitals(text) and len(text) > 4 and not talk:
        return not mid_paste and (text.endswith("?") or bool(requests))
    if "?" in text or (requests and (requests[0].kind != "why" or not mid_paste)):
        return True
    return not _may_be_printed(text, mid_paste) or bool(
        talk and not re.match(r"(?!041|130|240|505|7..)\d", text)
    )


def _is_from_book(text: str, mid_paste: bool, title: str | None) -> bool:
    """A book's line may read like a request: its title, or `Original title: …`."""
    if title and fold(text) == fold(title):
        return True
    kinds = {request.kind for request in requests_in(text)}
    if not text[:1].isupper() or not kinds & {"original", "language", "contents"}:
        return False
    worded = pattern(r"{named}|^[^:]*(?:{wrong}|\b(?:130|240)\b)").search(shadow(text))
    return not worded and (title is None or (mid_paste and ":" in text and "original" in kinds))


def _may_be_printed(line: str, mid_paste: bool) -> bool:
    """Whether a lone line is a name, a title or an imprint, rather than a sentence or a topic."""
    words = line.split()
    if not words or line[0].islower() or re.fullmatch(r"\d{3}|[A-Z]{4}|\W*", line):
        return mid_paste and bool(words) and is_genre(line)
    if len(words) > 3 and line.endswith((".", "!")):
        return False
    if is_question(line):
        return mid_paste and len(words) <= 4 and not search_rules(line).sure
    is_name = len(words) > 1 and all(word[0].isupper() for word in words)
    return mid_paste or is_name or (len(words) <= 6 and not search_rules(line).sure)
