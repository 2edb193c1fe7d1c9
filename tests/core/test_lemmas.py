"""The quick reader of simplemma's dictionaries must give what simplemma's own does."""

import random

import pytest
from simplemma.strategies.dictionaries import DefaultDictionaryFactory

from titulka.core.lemmas import Dictionary


@pytest.mark.parametrize("language", ["en", "cs"])
def test_words_and_near_misses(language):
    whole, quick = DefaultDictionaryFactory().get_dictionary(language), Dictionary(language)
    known = sorted(whole)
    words = [known[0], known[-1], *random.Random(17).sample(known, 1000)]
    for word in ["", "\U0010ffff", *words, *(word[:-1] for word in words)]:
        assert quick.get(word) == whole.get(word, ""), word
