"""Made-up records for the index tests."""

from titulka.core.fields import record_from_lines
from titulka.formats import dumps


def authority(authority_id, *lines, status="n"):
    return record_from_lines(
        [f"LDR 00000{status}z  a2200000n  4500", f"001 {authority_id}", *lines]
    )


def person(number, name=None):
    return authority(f"xx{number:04}", f"100 1# $a {name or f'Autor{number}'}, Jan")


def translation(number, printed, original):
    return record_from_lines(
        [
            f"001 {number}",
            "100 1# $a Stone, Ann",
            f"240 10 $a {original}. $l Česky",
            f"245 10 $a {printed} /",
        ]
    )


def saved(path, records, format="marcxml"):
    path.write_bytes(dumps(records, format))
    return path
