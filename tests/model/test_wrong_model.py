"""The seeded wrong model, on every eval case, must do no harm."""

import random

import pytest

from tests.model.wrong_model import any_answer
from titulka.evaluation.cases import load_cases
from titulka.evaluation.ids import KnownIds
from titulka.evaluation.scoring import score
from titulka.indexes import sample_authorities, sample_records
from titulka.pipeline import Session
from titulka.settings import load_settings

ANSWERS_A_CASE = 4
SHARES = 4


@pytest.mark.parametrize("share", range(SHARES))
def test_as_an_adviser_it_gets_nothing_wrong_confirmed(share):
    session, ids = Session(load_settings(), sample_authorities()), KnownIds(sample_records())
    for case in [case for case in load_cases() if case.draft][share::SHARES]:
        draft, chance = case.draft, random.Random(case.id)
        first = session.suggest(draft, case.pages)
        without = set(score(case, first, ids).wrong_confirmed)
        text = "\n".join([draft["245"].value(), *(page.text for page in case.pages)])
        for _ in range(ANSWERS_A_CASE):
            answer = any_answer(chance, text, [work.title for work in first.reading.works])
            result = session.suggest(draft, case.pages, answer=answer)
            # Review concludes the Reading again after each of the cataloguer's corrections.
            again = session.conclude(draft, case.pages, result.reading)
            marks = score(case, result, ids)
            about = (case.id, answer.model_dump(exclude_defaults=True))
            assert set(marks.wrong_confirmed) <= without, about
            assert not marks.invented_ids, about
            assert again.proposals == result.proposals, about
