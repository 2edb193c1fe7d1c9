"""The routes behind the form for a periodical's authority record."""

from tests.scripted_model import ScriptedModel, bad_key, says
from tests.web.books import answered, refusal

DESCRIBED = {"text": "Časopis Včela vycházel v Jilemnici."}


def test_an_existing_record_is_shown_and_bad_facts_are_refused(client):
    draft = answered(client.post("/ui/periodical", json={"title": "Akord", "form": "časopis"}))
    assert (draft["existing"]["id"], draft["lines"]) == ("unn2017973249", [])
    response = client.post("/ui/periodical", json={"title": "Úl", "started": 1950, "ended": 1940})
    assert response.status_code == 422 and "out of order" in response.text


def test_a_description_needs_a_working_model(start):
    route = "/ui/periodical/from-description"
    with ScriptedModel(
        says({"title": {"value": "Včela", "quote": "Časopis Včela"}}), bad_key()
    ) as model:
        client, offline = start(model.settings(cache=False)), start(model.settings(), offline=True)
        assert refusal(offline.post(route, json=DESCRIBED)) == (422, "unusable_input")
        assert answered(client.post(route, json=DESCRIBED))["facts"]["title"] == "Včela"
        assert refusal(client.post(route, json=DESCRIBED)) == (502, "model_failed")
