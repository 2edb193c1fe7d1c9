"""`titulka mcp`, through the SDK's own client."""

import asyncio
import os
import sys

import pytest

from tests.chat.books import PESTE, PLAGUE, PLAGUE_PAGE
from titulka.chat.tools import tool_named
from titulka.indexes import sample_authorities
from titulka.pipeline import Session
from titulka.settings import load_settings

mcp = pytest.importorskip("mcp", reason="needs the extra mcp")

ODD_PAGE = "Albert Camus\nMOR\n\nFrancouzi tu knihu znají jako La Peste."


def with_client(work, server=None):
    from titulka.mcp_server import build_server

    async def run():
        session = Session(load_settings(), sample_authorities())
        async with mcp.Client(server or build_server(session)) as client:
            return await work(client)

    return asyncio.run(run())


def call(name, **arguments):
    return with_client(lambda client: client.call_tool(name, arguments))


def reading(title, quote):
    work = {"title": "Mor", "languages": ["cze"], "translated": True, "original_language": "fre"}
    return {"works": [work | {"quote": quote, "original_title": title, "original_source": "text"}]}


def test_the_tools_are_described_as_the_chats_are():
    tools = {tool.name: tool for tool in with_client(lambda client: client.list_tools()).tools}
    for name in ("suggest", "check", "look_up", "search_rules"):
        assert tools[name].description == tool_named(name).description
    assert {"record", "pages", "reading"} <= tools["suggest"].input_schema["properties"].keys()


def test_suggest_gives_the_proposals_and_the_merged_record():
    result = call("suggest", record=PLAGUE, pages=[PLAGUE_PAGE], format="aleph")
    (proposal,) = result.structured_content["suggestion"]["proposals"]
    assert (proposal["field"], proposal["status"]) == (PESTE, "confirmed")
    assert "$$aPeste.$$lČesky" in result.structured_content["text"]
    assert PESTE in result.content[0].text


def test_pages_alone_start_a_draft():
    assert call("suggest", pages=[PLAGUE_PAGE]).structured_content["suggestion"]["title"] == "Mor"


def test_the_hosts_reading_is_an_advisers():
    given = reading("La peste", "znají jako La Peste")
    result = call("suggest", record=PLAGUE, pages=[ODD_PAGE], reading=given).structured_content
    (proposal,) = result["suggestion"]["proposals"]
    assert (proposal["field"], proposal["status"]) == (PESTE, "review")
    assert {"kind": "model", "detail": "adviser"} in proposal["witnesses"]
    assert "Peste" not in result["text"]


def test_a_reading_that_the_pages_do_not_bear_out_is_not_merged():
    given = reading("La chute", "Z francouzského originálu La Chute")
    result = call("suggest", record=PLAGUE, pages=[PLAGUE_PAGE], reading=given).structured_content
    assert "Chute" not in result["text"]
    assert any("La chute" in notice for notice in result["notices"])


def test_the_other_tools():
    findings = call("check", record=f"{PLAGUE}\n130 0# $a Peste").structured_content["findings"]
    assert "130-with-creator" in [finding["code"] for finding in findings]
    assert (
        call("look_up", query="Karel Čapek").structured_content["candidates"][0]["id"]
        == "jk01021023"
    )
    assert call("search_rules", query="laws").structured_content["rule"]["code"] == "laws"
    assert "original_title" in call("how_to_read").content[0].text


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("suggest", {}, "neither a draft nor a page"),
        ("suggest", {"record": PLAGUE, "page": "x"}, "page: Extra inputs"),
        ("suggest", {"record": PLAGUE, "reading": {"works": 3}}, "reading.works"),
        ("check", {"record": f"{PLAGUE}\n\n{PLAGUE}"}, "exactly one record"),
        ("check", {"record": "Dobrý den"}, "record"),
        ("undo", {}, "There is no tool undo"),
    ],
)
def test_a_bad_call_is_explained(name, arguments, cause):
    result = call(name, **arguments)
    assert result.is_error and cause in result.content[0].text


def test_the_command_serves_on_standard_input_and_output():
    arguments = ["-m", "titulka", "mcp", "--offline", "--lang", "cs"]
    server = mcp.StdioServerParameters(command=sys.executable, args=arguments, env=dict(os.environ))
    asked = {"record": PLAGUE, "pages": [PLAGUE_PAGE]}
    result = with_client(lambda client: client.call_tool("suggest", asked), server)
    assert PESTE in result.structured_content["text"] and "Doklad" in result.content[0].text
