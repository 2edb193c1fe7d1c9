import pytest
from hypothesis import given
from hypothesis import strategies as st

from titulka.core.lookup import Creator
from titulka.core.names import is_possessive_of, same_creator, same_dates, same_name, surname

ONE_PERSON = [
    ("Čapek, Karel,", "KAREL CAPEK"),
    ("Čapek, Karel.", "K. Čapek"),
    ("Čapek, Karel", "Čapek"),
    ("Čapek, Karel", "Čapkovy"),
    ("Zola, Émile", "Zolův"),
    ("Stendhal", "Stendhalův"),
    ("Palacký, František", "Fr. Palacký"),
    ("Tolkien, J. R. R.", "John Ronald Reuel Tolkien"),
    ("Tolkien, John Ronald Reuel", "J.R.R. Tolkien"),
    ("Jerome, Jerome K.", "Jerome Klapka Jerome"),
    ("Sartre, Jean-Paul", "J.-P. Sartre"),
    ("Goethe, Johann Wolfgang von", "Johann Wolfgang Goethe"),
    ("Maupassant, Guy de", "Guy de Maupassant"),
    ("De Kruif, Paul", "Paul de Kruif"),
    ("Le Guin, Ursula K.", "Ursula K. Le Guinová"),
    ("García Márquez, Gabriel", "Gabriel García Márquez"),
    ("García Márquez, Gabriel", "García Márquez"),
    ("Saint-Exupéry, Antoine de", "Antoine de Saint-Exupéry"),
    ("Murakami, Haruki", "Murakami Haruki"),
    ("Austen, Jane", "Jane Austenová"),
    ("Austen, Jane", "Austenová, Jane"),
    ("Rowling, J. K.", "J. K. Rowlingová"),
    ("Brontë, Emily", "Emily Brontëová"),
    ("Gogol', Nikolaj Vasil‘jevič", "N. V. Gogol"),
    ("Dostojevskij, Fedor Michajlovič", "Fjodor Michajlovič Dostojevskij"),
    ("Dostojevskij, Fedor Michajlovič", "Fyodor Dostoevsky"),
    ("Čechov, Anton Pavlovič", "Anton Chekhov"),
    ("Solženicyn, Aleksandr Isajevič", "Aleksandr Solzhenitsyn"),
    ("Novák, Jan", "prof. PhDr. Jan Novák, Ph.D."),
    ("Vonnegut, Kurt", "Kurt Vonnegut, Jr."),
    ("O'Brien, Flann", "Flann O’Brien"),
    ("Wodehouse, P. G. (Pelham Grenville)", "P. G. Wodehouse"),
    ("Karel IV.", "Karel IV"),
]
TWO_PERSONS = [
    ("Čapek, Karel", "Čapek, Josef"),
    ("Čapek, Karel", "J. Čapek"),
    ("Čapek, Karel", "Karel Čapek-Chod"),
    ("Čapek, Karel", "Čapek-Chod, Karel Matěj"),
    ("Čapek, Karel", "Karel"),
    ("Novák, Jan", "Nováková, Jana"),
    ("Novák, J.", "Nováková, J."),
    ("Novák, Jan", "J. Nováková"),
    ("Nováková, Jana", "J. Novák"),
    ("Novák", "Nováková"),
    ("Novák, Saša", "Nováková, Saša"),
    ("Svoboda, Jan", "J. Svobodová"),
    ("Novák, Jan", "Novák, Jana"),
    ("Novák, Jan.", "Novák, Jana"),
    ("Novák, Jan", "Nowak, Jan"),
    ("Novák, Jan Karel", "Novák, Jan Josef"),
    ("Novotný, J.", "Novotná, J."),
    ("Ivanov, I.", "Ivanova, I."),
    ("Petrov, Ivan", "Petr, Ivan"),
    ("Tolstoj, Lev Nikolajevič", "Tolstoj, Aleksej Nikolajevič"),
    ("Tolstoj, Aleksej Konstantinovič", "Tolstoj, Aleksej Nikolajevič"),
    ("Bach, Johann Sebastian", "J. C. Bach"),
    ("Dumas, Alexandre, ml.", "Dumas, Alexandre, st."),
    ("Alexandre Dumas mladší", "Alexandre Dumas"),
    ("Karel IV.", "Karel VI."),
    ("Jan Pavel I.", "Jan Pavel II."),
    ("Pavel, Ota", "Ota Pavelka"),
    ("", ""),
]


@pytest.mark.parametrize(("a", "b"), ONE_PERSON)
def test_forms_of_one_name_agree(a, b):
    assert same_name(a, b) and same_name(b, a)


@pytest.mark.parametrize(("a", "b"), TWO_PERSONS)
def test_two_persons_differ(a, b):
    assert not same_name(a, b) and not same_name(b, a)


names = st.text("aAovČčkJ. ,-()'\n", max_size=14) | st.text(max_size=12)


@given(names, names)
def test_any_text_compares_the_same_both_ways(a, b):
    assert same_name(a, b) == same_name(b, a)
    assert same_dates(a, b) == same_dates(b, a)
    assert isinstance(surname(a), str)


@pytest.mark.parametrize(
    ("a", "b", "same"),
    [
        ("1947-", "1947-2022.", True),
        (None, "1947-", True),
        ("asi 1460-1534", "1462-1534", True),
        ("-1999", "1920-1999", True),
        ("1977 leden 23.-", "1977-", True),
        ("činný 1520-1540", "1490-1545", True),
        ("552 př. Kr.-479 př. Kr.", "552 př. Kr.-479 př. Kr", True),
        ("1802-1870", "1824-1895", False),
        ("1947-", "1948-", False),
        ("1947-2001", "1947-2022", False),
        ("1950-", "-1900", False),
        ("1977 leden 23.-", "1977 březen 2.-", False),
        ("činný 1520-1540", "1890-1938", False),
        ("činný 2. století", "činný 4. století", False),
    ],
)
def test_dates(a, b, same):
    assert same_dates(a, b) is same and same_dates(b, a) is same


@pytest.mark.parametrize(
    ("word", "name", "is_so"),
    [
        ("Zolův", "Zola, Émile", True),
        ("STENDHALŮV", "Stendhal", True),
        ("Čapkovy", "Karel Čapek", True),
        ("Havlova", "Havel, Václav", True),
        ("Shakespearovy", "Shakespeare, William", True),
        ("Goethův", "Goethe, Johann Wolfgang von", True),
        ("Tacitovy", "Tacitus, Publius Cornelius", True),
        ("Palackého", "Palacký, František", True),
        ("Tolstého", "Tolstoj, Lev Nikolajevič", True),
        ("Němcové", "Němcová, Božena", True),
        ("Čapek", "Čapek, Karel", False),
        ("Karlův", "Čapek, Karel", False),
        ("Ezopovy", "Zola, Émile", False),
    ],
)
def test_possessives(word, name, is_so):
    assert is_possessive_of(word, name) is is_so


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Čapek, Karel,", "Čapek"),
        ("K.Čapek", "Čapek"),
        ("García Márquez, Gabriel", "García Márquez"),
        ("Kurt Vonnegut Jr.", "Vonnegut"),
        ("Molière,", "Molière"),
    ],
)
def test_surname(name, expected):
    assert surname(name) == expected


def test_ids_and_dates_tell_namesakes_apart():
    father = Creator("Dumas, Alexandre", "1802-1870", id="xx01")
    assert not same_creator(father, Creator("Dumas, Alexandre", "1824-1895"))
    assert not same_creator(father, Creator("Dumas, Alexandre", id="xx02"))
    assert same_creator(father, Creator("Davy de la Pailleterie", id="xx01"))
    assert same_creator(father, Creator("Alexandre Dumas", id="kl_us_auth*0344216"))


def test_bodies_agree_but_for_a_qualifier_that_one_lacks():
    def body(name):
        return Creator(name, kind="corporate")

    assert same_creator(body("Kosmos (firma)."), body("Kosmos"))
    assert not same_creator(body("Kosmos (firma)"), body("Kosmos (spolek)"))
    assert not same_creator(body("Česko"), body("Česko. Parlament"))
    assert not same_creator(body("Kosmos"), Creator("Kosmos"))
