from hypothesis import given, settings
from hypothesis import strategies as st

from tests.drafts import AUTHOR, draft, session
from titulka import Page
from titulka.core.fields import format_field
from titulka.core.reading import ConventionalTitle, FoundTitle, Name, Reading, Work
from titulka.core.suggestion import merge
from titulka.core.text import plain
from titulka.core.uniform import UniformTitle

WORDS = st.sampled_from(
    ["řeka", "river", "Haus", "noc", "d’été", "1984", "king’s", "západ", "e\u0301cole"]
)
TITLES = st.builds(
    lambda article, words, end: (article + " ".join(words)).capitalize() + end,
    st.sampled_from(["", "the ", "die ", "la ", "a "]),
    st.lists(WORDS, min_size=1, max_size=4),
    st.sampled_from(["", "?", "!", ".", "…", " – dvakrát", ", aneb, Jiný název"]),
)
SOURCES = st.sampled_from(["eng", "ger", "fre", "spa"])
OWN = Name(text="Malý, John", heading=AUTHOR)
CREATORS = st.sampled_from(
    [[], [OWN], [Name(text="Jan Horák")], [Name(text="Eva Malá"), Name(text="Petr Veselý")]]
)


@st.composite
def works(draw, treatment, creators):
    language = draw(st.none() | SOURCES)
    original = FoundTitle(text=draw(TITLES), language=language) if language else None
    return Work(
        title=draw(TITLES),
        creators=creators,
        responsibility=creators[0].text if creators and creators != [OWN] else None,
        numbering=draw(st.none() | st.just("Část 1")),
        languages=["cze"],
        original_language=language,
        translated=bool(language),
        original=original,
        treatment=treatment,
    )


@st.composite
def books(draw):
    author = draw(st.sampled_from([AUTHOR, None]))
    own = [OWN] if author else []
    shape = draw(st.sampled_from(["one", "versions", "conventional", "several"]))
    if shape == "several":
        treatment = draw(st.sampled_from(["independent", "searchable", "note", "extra"]))
        creators = CREATORS if treatment == "independent" and not author else st.just(own)
        listed = [draw(works(treatment, draw(creators))) for _ in range(draw(st.integers(2, 4)))]
        return draft("Soubor", author=author), Reading(works=listed)
    work = draw(works("whole", own))
    if shape == "versions" and work.original_language:
        work.languages = ["cze", work.original_language]
    if shape == "conventional":
        parts = draw(st.sampled_from([(), (("p", "Část"),), (("n", "Díl 1"), ("p", "Část"))]))
        elements = {"qualifier": "1990", "version": "Nová", "form": "Výběr", "date": "2001"}
        chosen = {name: elements[name] for name in draw(st.sets(st.sampled_from(sorted(elements))))}
        work.conventional = ConventionalTitle(uniform=UniformTitle("Název", parts=parts, **chosen))
    return draft(plain(work.title), author=author), Reading(works=[work])


@settings(max_examples=300)
@given(books())
def test_whatever_is_composed_passes_the_checker(book):
    record, reading = book
    opened = session()
    proposals = opened.conclude(record, (), reading).proposals
    findings = opened.checker.check(merge(record, proposals))
    assert [f for f in findings if f.severity == "error"] == []
    assert all(proposal.field == plain(proposal.field) for proposal in proposals)


@settings(max_examples=150)
@given(books())
def test_merging_keeps_the_draft_and_a_second_run_confirms_nothing(book):
    record, reading = book
    opened = session()
    merged = opened.conclude(record, (), reading).merged(record)
    kept = [format_field(field) for field in record.fields if field.tag != "245"]
    assert [line for line in map(format_field, merged.fields) if line in kept] == kept
    assert opened.conclude(merged, (), reading).confirmed == []


PIECES = st.sampled_from(
    [
        "Z anglického originálu ",
        "Název originálu:",
        "Z ruských originálů ",
        "Obsah",
        "přeložil ",
        "Dva romány",
        "The River",
        "Jan Horák",
        "©",
        "Copyright © John Malý",
        "„",
        "“",
        " - ",
        ": ",
        ", ",
        ". ",
        "\n",
        "\n\n",
        "...",
        "(",
        ")",
        " a ",
        "Část 1",
        "1990",
        "İß",
        "Pokračování románu ",
        "Horákův ",
        "aneb",
        "-",
    ]
)


@settings(max_examples=400)
@given(
    st.lists(PIECES, max_size=14).map("".join),
    st.lists(PIECES, max_size=6).map("".join),
    st.booleans(),
)
def test_no_text_breaks_the_pattern_reader(page, title, anonymous):
    record = draft(" ".join(f"Dva romány {title}".split()), author=None if anonymous else AUTHOR)
    suggestion = session().suggest(record, [Page.from_text(f"Dva romány\n{page}")])
    assert all(p.question for p in suggestion.proposals if p.status == "review")
