"""The conversations of the evals, with the model's stored replies."""

import pytest

from titulka.evaluation.conversations import Turn, faults, load_scripts, play
from titulka.provider.client import Reply, ToolCall
from titulka.settings import load_settings


def test_every_conversation_goes_as_it_should():
    found = faults()
    assert len(found) >= 20 and {name: each for name, each in found.items() if each} == {}


def call(title):
    arguments = f'{{"original_title": "{title}"}}'
    return Reply(tool_calls=[ToolCall(id="1", name="revise_reading", arguments=arguments)])


@pytest.mark.parametrize(
    ("replies", "fault"),
    [
        ([call("Die Pest"), Reply(text="Hotovo.")], "missing: 240 10 $a Peste"),
        ([call("La peste"), Reply(text="Má číslo aun2099000001.")], "unchecked"),
        ([call("La peste")], "no reply"),
    ],
)
def test_a_wrong_reply_is_a_fault(replies, fault):
    paste = load_scripts()["original-from-memory"][0]
    turn = Turn(says="francouzsky La peste, ať to tam je", has=["240 10 $a Peste"])
    _, played = play([paste, turn], load_settings(model="replayed"), [[], replies])
    assert [fault in each for each in played.faults] == [True]
