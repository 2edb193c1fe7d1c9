"""Faults planted in the worked examples are found by the right rule; fixing is idempotent."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.checker.samples import codes, finished, lines_of, worked_examples
from titulka.checker import Checker
from titulka.checker.rulebook import rulebook
from titulka.core.fields import make_field, record_from_lines
from titulka.indexes import sample_authorities

# (rule, what to find in a correct record, what to put there). In MENDED, --fix must undo it.
MENDED = [
    ("uniform-title-indicators", r"^130 0#", "130 #0"),
    ("uniform-title-indicators", r"^240 10", "240 14"),
    ("uniform-title-indicators", r"^730 0", "730 4"),
    ("title-punctuation", r"(?<=[a-z)])\. \$l", " $l"),
    ("title-punctuation", r"(\$l \w+)( \$7|$)", r"\1.\2"),
    ("title-punctuation", r"^(730.*\w) \$d", r"\1. $d"),
    ("name-title-punctuation", r"(\d)\. \$t", r"\1 $t"),
    ("name-title-punctuation", r"(\d)- \$t", r"\1-. $t"),
    ("title-in-square-brackets", r"^(240 10 \$a )(.*\$l \w+)", r"\1[\2]"),
    ("initial-article", r"^(240 10 \$a )([A-Z][^$ěřůčžšťďňŽ]*\$l)", r"\1The \2"),
    ("initial-article", r"\$t (Esel|Henker)", r"$t Der \1"),
    ("marked-article", r"^(740 02 \$a )", r"\1<<Der >>"),
    ("language-spelling", r"\$l Č", "$l č"),
    ("language-spelling", r"\$l Německy", "$l German"),
    ("testament-abbreviated", r"\$p Nový zákon\.?", "$p N.Z."),
    ("testament-before-book", r"Bible\. \$p (?!\w+ zákon)", "Bible. $p S.Z. $p "),
    ("treaty-date-form", r"\$d \((\d+ \w+ \d+\.)\)\.", r"$d \1"),
    ("contents-indicators", r"^505 (.)0", r"505 \1#"),
    ("contents-indicators", r"^505 (.)#", r"505 \g<1>0"),
    ("contents-separator", r" -- \$([tg])", r" $\1"),
    ("contents-titles-joined", r" -- \$t ([^$]+)$", r" -- \1"),
    ("contents-responsibility-mark", r" / \$r", " $r"),
    ("added-entry-indicators", r"^740 0", "740 #"),
    ("contained-work-not-analytic", r"(?s)^(505.*^7[03]0 .)2", r"\1#"),
    ("analytic-without-title", r"^700 1#(.*\$4)", r"700 12\1"),
    ("related-work-as-analytic", r"^700 1# \$i", "700 12 $i"),
    ("relationship-label-form", r"(\$i Navazuje na):", r"\1"),
    ("heading-duplicated", r"^(7[03]0 .2 .*)$", r"\1\n\1"),
    ("name-id-in-title-heading", r"( \$t .*\$7 aun)", r" $7 xx0000001\1"),
    ("id-malformed", r"(\$7 \w+)$", r"\1."),
    ("role-code-unknown", r"\$4 aut", "$4 AUT"),
    ("765-redundant", r"^(240 10 \$a (Cymbeline|Rerum novarum)\..*)$", r"\1\n765 0# $t \2"),
    ("765-beside-analytic", r"^(700.*\$t ([\w ]+)\. \$l.*)$", r"\1\n765 0# $t \2"),
]
REPORTED = [
    ("130-with-creator", r"^240 10", "130 0#"),
    ("240-without-creator", r"^130 0#", "240 10"),
    ("uniform-title-repeated", r"^((?:130|240).*)$", r"\1\n\1"),
    ("empty-title", r"^((?:130|240) ..) \$a [^$]*(\$l)", r"\1 \2"),
    ("subfield-repeated", r"(\$l \w+)", r"\1. \1"),
    ("subfield-undefined", r"^(130.*)\$l", r"\1$b"),
    ("subfield-in-text", r"^(240 10 \$a [^$]+)\$l ", r"\1"),
    ("subfield-order", r"(\$p [\w ]+)\. (\$l \w+)", r"\2. \1"),
    ("unpaired-bracket", r"^(240.*)\)", r"\1"),
    ("alternative-title", r"^(240 10 \$a \w+)", r"\1, aneb, Jinak"),
    ("subtitle-in-uniform-title", r"^(240 10 \$a \w+)", r"\1 : román"),
    ("language-missing", r"(?s)^(041 1# \$a \w+ \$h.*\n240 [^\n]*)\. \$l \w+", r"\1"),
    ("language-disagrees", r"\$l Česky", "$l Finsky"),
    ("language-unknown", r"\$l Česky", "$l Překlad"),
    ("languages-combined", r"\$l Česky", "$l Česky & Anglicky"),
    (
        "uniform-title-missing",
        r"(?s)^(041 1# \$a \w+ \$h.*\n)240[^\n]*\n(?!.*^765)",
        r"\1",
    ),
    (
        "uniform-title-for-several-works",
        r"(?s)^(100.*)^700 12[^\n]*\$t ([^\n]*)(\n700 12.*)",
        r"240 10 $a \2\n\1\3",
    ),
    ("generic-law-title", r"^240 10 \$a Rozpočtové zákony", "240 10 $a Zákony atd."),
    ("treaty-date-missing", r"(\$a (?:Treaty|Convention)[^$]*) \$d \(.*?\)", r"\1"),
    ("retired-original-note", r"^(240.*)$", r"\1\n500 ## $a Název originálu v knize neuveden"),
    ("id-wrong-kind", r"\$7 unn", "$7 aun"),
    ("id-wrong-kind", r"^(100.*\$7 )[a-z]+", r"\1aun"),
    ("id-length", r"(\$7 aun\d{6})\d+", r"\1"),
    ("id-of-another-heading", r"(\$7 )aun(?!2014808739)\d+", r"\1aun2014808739"),
    ("contents-subfields", r"^(505 0# .*? --) ", r"\1 $a "),
    ("contents-other-separator", r"^(505 0# \$a [\w ]+) -- ([\w ]+)$", r"\1 - \2"),
    ("contents-authors-without-headings", r"\$r editor (.*)\$r editor", r"$r \1$r"),
    ("title-unsearchable", r"^740 02 \$a (Zabiják|Hody divých žen|Veselé.*)$", ""),
    ("740-redundant", r"^(505 00 \$t ([\w ]+) --.*)$", r"\1\n740 02 $a \2"),
    (
        "heading-for-co-author",
        r"^700 1# (\$a Mrštík, Vilém, \$d [\d-]+).*",
        r"700 12 \1. $t Maryša",
    ),
    ("main-entry-not-common", r"^(245 00 \$a (Dramata|Tři hry))", r"100 1# $a Novák, Jan\n\1"),
    ("main-entry-missing", r"^100.*\n(245 10 \$a (Tři romány|Dvě komedie))", r"\1"),
    ("refused-character", r"^(240 10 \$a \w+) (?=\w)", "\\1\u00a0"),
]


def mutants(pattern, replacement):
    """(correct lines, lines with the fault) from up to eight examples, at seeded places."""
    chance = random.Random(pattern)
    texts = ["\n".join(finished(case)) for case in worked_examples()]
    suitable = [text for text in texts if re.search(pattern, text, re.MULTILINE)]
    assert suitable, "no worked example can take this fault"
    for text in chance.sample(suitable, min(8, len(suitable))):
        match = chance.choice(list(re.finditer(pattern, text, re.MULTILINE)))
        planted = text[: match.start()] + match.expand(replacement) + text[match.end() :]
        yield text.splitlines(), planted.splitlines()


@pytest.mark.parametrize(("code", "pattern", "replacement"), MENDED + REPORTED)
def test_planted_fault_is_found_by_its_rule(code, pattern, replacement):
    checker = Checker(sample_authorities())
    for correct, planted in mutants(pattern, replacement):
        assert code not in codes(record_from_lines(correct), checker=checker), correct
        assert code in codes(record_from_lines(planted), checker=checker), planted


@pytest.mark.parametrize(("code", "pattern", "replacement"), MENDED)
def test_fix_restores_the_correct_record(code, pattern, replacement):
    for correct, planted in mutants(pattern, replacement):
        assert lines_of(Checker().fix(record_from_lines(planted))) == lines_of(
            record_from_lines(correct)
        )


EXAMPLE_LINES = sorted(
    {line for rule in rulebook().values() for line in rule.bad + rule.good if line[:3] != "LDR"}
)
PIECES = st.sampled_from(
    [
        *(
            "",
            " ",
            ".",
            "..",
            ",",
            " /",
            " ;",
            " --",
            " -- ",
            "-",
            "?",
            "[",
            "]",
            "(",
            ")",
            "<<",
            ">>",
            "{0}",
            " & ",
        ),
        *(
            "The ",
            "Der ",
            "L'",
            "A ",
            "Bible",
            "S.Z.",
            "Nový zákon",
            "Ester",
            "Peste",
            "česky",
            "Anglicky",
        ),
        *(
            "1992 únor 7.",
            "1949-",
            "Část 1",
            "cze",
            "eng",
            "aut",
            "aun2014808739",
            "jk01021023",
            "Obsahuje dílo",
        ),
    ]
)
ODD_FIELDS = st.builds(
    make_field,
    st.sampled_from(
        ["041", "100", "110", "130", "240", "245", "505", "700", "710", "711", "730", "740", "765"]
    ),
    st.text("0124 ", min_size=2, max_size=2),
    st.lists(
        st.tuples(
            st.sampled_from("aaattllpndkfsgrich479"), st.lists(PIECES, max_size=3).map("".join)
        ),
        max_size=5,
    ),
)


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(EXAMPLE_LINES), max_size=6),
    st.lists(ODD_FIELDS, max_size=3),
    st.booleans(),
)
def test_fixing_twice_equals_fixing_once(lines, odd_fields, upgrade):
    record = record_from_lines(["001 x", *sorted(lines), "910 ## $a The local  field. "])
    record.add_field(*odd_fields)
    before, checker = lines_of(record), Checker(sample_authorities())
    once = checker.fix(record, upgrade=upgrade)
    assert lines_of(checker.fix(once, upgrade=upgrade)) == lines_of(once)
    assert not any(finding.fixable for finding in checker.check(once))
    assert lines_of(record) == before
    assert once["910"] is record["910"]
    assert all(finding.field in (None, *before) for finding in checker.check(record))
