"""Books for the benchmarks: real records repeated, or made-up ones of which 12% are translations."""

import random
from collections.abc import Iterator, Sequence
from itertools import count, cycle, islice
from pathlib import Path

from pymarc import Field, Record

from titulka.core.fields import copy_record, insert_field, record_from_lines
from titulka.formats import read_records, writer_for

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

TRANSLATIONS = 0.12
COLLECTIONS = 0.03


def _words(text: str) -> list[str]:
    return [word.replace("_", " ") for word in text.split()]


ADJECTIVES = _words(
    "Tichý Poslední Ztracený Zlatý Černý Dlouhý Malý Český Skrytý Starý Nový Divoký Bílý Druhý "
    "Zapomenutý Kamenný Horký Severní Noční Krátký Velký Podivný Křehký Věčný Moravský Zelený"
)
NOUNS = _words(
    "dům svět rok příběh kraj hlas návrat most ostrov průvodce život čas sen klíč les deník "
    "vítr zákon obraz úsvit břeh dopis hrad soud stín den pramen poutník národ přístav"
)
ENDINGS = _words(
    "na_kopci u_řeky v_mlze pod_horami bez_konce za_městem našich_předků z_pohraničí v_Praze "
    "a_jeho_proměny mezi_válkami plný_otázek pro_každého na_okraji v_dějinách beze_jména"
)
SUBTITLES = _words(
    "román příručka_pro_učitele kapitoly_z_dějin_každodennosti vzpomínky sborník_z_konference "
    "teorie_a_praxe katalog_výstavy učebnice_pro_střední_školy studie_a_dokumenty"
)
SUBJECTS = _words(
    "dějiny_umění místní_samospráva česká_literatura ochrana_přírody rodinné_vztahy vzdělávání "
    "lidová_architektura druhá_světová_válka hospodářská_politika každodenní_život železnice"
)
SYLLABLES = _words("ba bře ča do dvo ha hru je ko krá li ma mi ně no pa pro ru se sto ši tu va ze")
GIVEN = _words("Jan Josef Jiří Karel Petr Pavel Václav Tomáš Martin Ondřej Zdeněk Miroslav")
PUBLISHERS = _words("Praha:Nakladatelství_Lípa Brno:Větrník Olomouc:Studna Ostrava:Černá_louka")
#: Code, the adjective in "z ... originálu", given names, surname endings, the words of titles.
ORIGINS = [
    ("eng", "anglického", "John Peter", "son ley", "The silent|The last|A broken", "house river"),
    ("eng", "anglického", "Mark David", "ton er", "Winter|Hidden|The long", "garden road war"),
    ("ger", "německého", "Hans Jürgen", "mann berg", "Der letzte|Der stille", "Sommer Gast Weg"),
    ("fre", "francouzského", "Jean René", "eau ard", "Le dernier|Un long", "voyage hiver jour"),
    ("swe", "švédského", "Lars Björn", "sson gren", "Den sista|Mörka", "resan natten vägen"),
]


class _Maker:
    def __init__(self, seed: int) -> None:
        self.chance = random.Random(seed)
        self.pick = self.chance.choice

    def some(self, share: float) -> bool:
        return self.chance.random() < share

    def title(self) -> str:
        return f"{self.pick(ADJECTIVES)} {self.pick(NOUNS)} {self.pick(ENDINGS)}"

    def person(self, given: list[str], endings: list[str]) -> tuple[str, str]:
        """As printed, and as a heading."""
        first = self.pick(given)
        last = ("".join(self.chance.choices(SYLLABLES, k=2)) + self.pick(endings)).title()
        born, id = self.chance.randrange(1920, 1995), self.chance.randrange(10**7)
        return f"{first} {last}", f"$a {last}, {first}, $d {born}- $7 xx{id:07}"

    def czech(self) -> tuple[str, str]:
        return self.person(GIVEN, ["k", "l", "ský", "nek", "š"])

    def translation(self, title: str) -> list[str]:
        """Drafts and finished records, with the original stated in each of the usual places."""
        code, adjective, given, endings, openings, nouns = self.pick(ORIGINS)
        author, heading = self.person(given.split(), endings.split())
        translator, added = self.czech()
        original = f"{self.pick(openings.split('|'))} {self.pick(nouns.split())}"
        bare = original.split(" ", original.count(" ") - 1)[-1]
        bare = bare[0].upper() + bare[1:]
        named, stated = self.pick(
            [
                (original, []),
                (original, []),
                ("...", [f"500 ## $a Název originálu: {original}"]),
                ("...", [f"765 0# $t {bare} $9 Česky"]),
                ("...", [f"240 10 $a {bare}. $l Česky"]),
                ("...", []),
            ]
        )
        credit = f"z {adjective} originálu {named} přeložil {translator}"
        return [
            f"041 1# $a cze $h {code}",
            f"100 1# {heading} $4 aut",
            f"245 10 $a {title} / $c {author} ; {credit}",
            f"700 1# {added} $4 trl",
            *stated,
        ]

    def original(self, title: str) -> list[str]:
        (author, heading), (other, added) = self.czech(), self.czech()
        lines = [f"100 1# {heading} $4 aut"]
        if self.some(COLLECTIONS / (1 - TRANSLATIONS)):
            contents = " -- ".join(self.title() for _ in range(3))
            statement = f"245 10 $a {title} : $b tři novely / $c {author}"
            return [*lines, statement, f"505 0# $a {contents}"]
        subtitle = f" : $b {self.pick(SUBTITLES)}" if self.some(0.6) else ""
        if self.some(0.4):
            author += f" ; ilustroval {other}"
            lines.append(f"700 1# {added} $4 ill")
        if self.some(0.15):
            lines.append(f"246 30 $a {self.title()}")
        return [*lines, f"245 10 $a {title}{subtitle} / $c {author}"]

    def book(self, number: int) -> Record:
        between = self.chance.randrange
        year, extent = between(2015, 2027), between(48, 640)
        place, publisher = self.pick(PUBLISHERS).split(":")
        isbn = f"97880{number % 10**7:07}"
        isbn += str(-sum(int(d) * (3 if i % 2 else 1) for i, d in enumerate(isbn)) % 10)
        title = self.title()
        lines = [
            f"001 nkc{year}{number:07}",
            "003 CZ PrNK",
            f"005 {year}0314101500.0",
            "007 ta",
            f"008 {year % 100}0312s{year}    xr a   e      001 0 cze  ",
            f"015 ## $a cnb{number:09}",
            f"020 ## $a 978-80-{isbn[5:9]}-{isbn[9:12]}-{isbn[12]} $q (vázáno) : $c Kč {extent},00",
            f"035 ## $a (OCoLC){between(10**9)}",
            "040 ## $a ABA001 $b cze $d BOA001 $e rda",
            f"072 #7 $a {between(999)} $x {self.pick(SUBJECTS).capitalize()} $2 Konspekt $9 8",
            *(
                f"080 ## $a {between(999)}.{between(99)}(437.3) $2 MRF"
                for _ in range(between(2, 5))
            ),
            *(self.translation(title) if self.some(TRANSLATIONS) else self.original(title)),
            f"250 ## $a Vydání {self.pick(['první', 'první', 'druhé, upravené'])}",
            f"264 #1 $a {place} : $b {publisher}, $c {year}",
            f"300 ## $a {extent} stran : $b ilustrace (některé barevné) ; $c {between(17, 31)} cm",
            "336 ## $a text $b txt $2 rdacontent",
            "337 ## $a bez média $b n $2 rdamedia",
            "338 ## $a svazek $b nc $2 rdacarrier",
            *(
                f"650 07 $a {subject} $7 ph{between(10**6):06} $2 czenas"
                for subject in self.chance.sample(SUBJECTS, between(1, 5))
            ),
            "655 #7 $a monografie $7 fd132842 $2 czenas",
            f"910 ## $a ABA001 $b I {between(10**6)}",
        ]
        annotation = ". ".join(self.title() for _ in range(between(4, 12)))
        for share, line in (
            (0.35, f"490 1# $a Edice {self.pick(NOUNS).title()} ; $v svazek {between(1, 90)}"),
            (0.4, f"500 ## $a {self.pick(['Obálkový název', 'Vydáno ve spolupráci s muzeem'])}"),
            (0.5, "504 ## $a Obsahuje bibliografii, bibliografické odkazy a rejstřík"),
            (0.4, f"520 ## $a {annotation}."),
            (0.4, "651 #7 $a Česko $7 ge128065 $2 czenas"),
            (0.7, "655 #9 $a monographs $2 eczenas"),
            (0.8, f"928 9# $a {publisher}"),
        ):
            if self.some(share):
                lines.append(line)
        return record_from_lines(sorted(lines, key=lambda line: line[:3]))


def generated(seed: int = 1) -> Iterator[Record]:
    return map(_Maker(seed).book, count(1))


def national_bibliography() -> list[Record]:
    """The real records that have a number in the Czech National Bibliography; none if absent."""
    path = REAL_DATA / "bibliographic.xml"
    return [
        record
        for record in (readable(path) if path.is_file() else [])
        if any(field.get("a", "").startswith("cnb") for field in record.get_fields("015"))
    ]


def readable(path: Path, most: int | None = None) -> list[Record]:
    return [entry.record for entry in islice(read_records(path), most) if entry.record]


def repeated(own: Sequence[Record]) -> Iterator[Record]:
    """The records over and over, each time under a new 001."""
    for number, record in enumerate(cycle(own), 1):
        copy = copy_record(record)
        copy.remove_fields("001")
        insert_field(copy, Field("001", data=f"{number:09}"))
        yield copy


def write_books(path: Path, format: str, number: int, own: Sequence[Record] = ()) -> None:
    writer = writer_for(format)
    records = islice(repeated(own) if own else generated(), number)
    with path.open("wb") as file:
        file.write(writer.header)
        file.writelines(writer.encode(record, place) for place, record in enumerate(records, 1))
        file.write(writer.footer)
