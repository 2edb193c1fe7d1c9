"""A short cut through MARCXML as catalogues write it, which is most of a national dump."""

import re
from functools import lru_cache

from pymarc import Field

from titulka.formats.building import (
    CONTROL_TAGS,
    LEADER_TAGS,
    Tags,
    control_field,
    data_field,
    subfield,
)

_OPENING = re.compile(
    r"<((?:\w{1,20}:)?)record(?:\s[^<>]*)?>\s*<\1leader>([^<&]{24})</\1leader>", re.ASCII
)
_OTHER_REFERENCE = re.compile("&(?!amp;|lt;|gt;|quot;|apos;)")
_SUBFIELDS = re.compile('code="(.)">([^<]*)').findall


@lru_cache(maxsize=8)
def _field_pattern(prefix: str) -> re.Pattern[str]:
    """Matches one field, or else, in its last group, all the rest."""
    tag, mark = '"([0-9A-Za-z]{3})"', '"([ 0-9a-z])"'
    return re.compile(
        rf"\s*+<{prefix}(?:datafield (?:tag={tag} )?ind1={mark} ind2={mark}(?: tag={tag})?>"
        rf'((?:\s*+<{prefix}subfield code="[0-9A-Za-z]">[^<]*+</{prefix}subfield>)*+)'
        rf"\s*+</{prefix}datafield>|controlfield tag={tag}>([^<]*+)</{prefix}controlfield>)|(.+)",
        re.ASCII | re.DOTALL,
    )


def leader_and_fields(text: str, tags: Tags) -> tuple[str, list[Field]] | None:
    """None for a record with anything unusual in it, which is then lxml's to read or refuse."""
    opening = _OPENING.match(text)
    if not opening or ("&" in text and _OTHER_REFERENCE.search(text)):
        return None
    prefix, leader = opening.groups()
    found = _field_pattern(prefix).findall(text, opening.end())
    if not found or found.pop()[-1].lstrip() != f"</{prefix}record>":
        return None
    fields = []
    for early_tag, first, second, late_tag, body, control_tag, data, _ in found:
        tag = early_tag + late_tag + control_tag
        if len(tag) != 3 or tag in LEADER_TAGS:
            return None
        if tags is not None and tag not in tags:
            continue
        if control_tag and (tag in CONTROL_TAGS or not tag.isdigit()):
            fields.append(control_field(tag, _unescaped(data)))
        elif body:
            pairs = _SUBFIELDS(body)
            if "&" in body:
                pairs = [(code, _unescaped(value)) for code, value in pairs]
            fields.append(data_field(tag, first + second, list(map(subfield, pairs))))
        else:
            return None
    return leader, fields


def _unescaped(text: str) -> str:
    if "&" not in text:
        return text
    text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"')
    return text.replace("&apos;", "'").replace("&amp;", "&")
