"""Each provider's wording of a limit, an empty account and a bad key."""

import json

import pytest

from tests.provider.imitations import gemini_error
from tests.scripted_model import Step, fails, says
from titulka.provider.client import ModelClient, ModelFault
from titulka.provider.request import Request, image_part

OVER = "You exceeded your current quota, please check your plan and billing details."
ASKED = Request([{"role": "user", "content": [{"type": "text", "text": "Hi"}, image_part(b"x")]}])


def gemini_limit(quota, *details):
    violations = {
        "violations": [{"quotaId": f"GenerateRequests{quota}PerProjectPerModel-FreeTier"}]
    }
    return gemini_error(429, "RESOURCE_EXHAUSTED", OVER, violations, *details)


def anthropic_error(status, kind, message):
    return Step(
        status=status,
        body=json.dumps({"type": "error", "error": {"type": kind, "message": message}}),
    )


@pytest.mark.parametrize(
    ("step", "kind"),
    [
        (fails(429, OVER, code="insufficient_quota"), "quota"),
        (fails(429, OVER), "quota"),
        (fails(402, "Insufficient Balance"), "quota"),
        (fails(429, "Your account is suspended", code="exceeded_current_quota_error"), "quota"),
        (
            anthropic_error(
                400,
                "invalid_request_error",
                "Your credit balance is too low to access the Anthropic API.",
            ),
            "quota",
        ),
        (gemini_limit("PerDay", {"retryDelay": "20s"}), "quota"),
        (
            gemini_error(
                400, "INVALID_ARGUMENT", "API key not valid. Please pass a valid API key."
            ),
            "key",
        ),
        (gemini_error(400, "INVALID_ARGUMENT", "No.", {"reason": "API_KEY_INVALID"}), "key"),
        (anthropic_error(401, "authentication_error", "invalid x-api-key"), "key"),
        (gemini_error(404, "NOT_FOUND", "models/scripted is not found"), "not_found"),
        (fails(400, "Model Not Exist", code="invalid_request_error"), "not_found"),
        (fails(403, "The project has no access to it", code="model_not_found"), "not_found"),
        (fails(403, "Key limit exceeded (total limit)"), "quota"),
        (gemini_error(400, "FAILED_PRECONDITION", "User location is not supported"), "key"),
        (
            fails(
                429,
                "Request too large for this model on tokens per min",
                code="rate_limit_exceeded",
            ),
            "too_long",
        ),
        (
            gemini_error(400, "INVALID_ARGUMENT", "The input token count exceeds the maximum"),
            "too_long",
        ),
    ],
)
def test_what_waiting_cannot_cure_costs_one_request(server, step, kind):
    server.default = step
    with pytest.raises(ModelFault) as caught:
        ModelClient(server.settings()).complete(ASKED)
    assert (caught.value.kind, len(server.requests)) == (kind, 1)
    assert "{" not in str(caught.value)


@pytest.mark.parametrize(
    ("step", "wait"),
    [
        (gemini_limit("PerMinute", {"retryDelay": "37s"}), 37),
        (gemini_error(429, "RESOURCE_EXHAUSTED", f"{OVER} Please retry in 7.5s."), 7.5),
        (fails(429, "Rate limit reached. Please try again in 1m2.5s."), 62.5),
        (gemini_limit("PerMinute"), pytest.approx(0.6, abs=0.2)),
        (
            fails(
                429,
                "Rate limit reached on tokens per min (TPM). Please try again in 20ms.",
                code="rate_limit_exceeded",
            ),
            0.02,
        ),
        (
            fails(
                429, "Requests have exceeded the token rate limit. Please retry after 6 seconds."
            ),
            6,
        ),
        (anthropic_error(529, "overloaded_error", "Overloaded"), pytest.approx(0.6, abs=0.2)),
    ],
)
def test_a_rate_limit_is_waited_out(server, waits, step, wait):
    server.script(step, says("OK"))
    client = ModelClient(server.settings())
    assert client.complete(ASKED).text == "OK"
    assert waits == [wait]
    assert not client.stopped and not client.notices()


def test_a_list_of_complaints_is_put_in_words_and_heeded(server):
    detail = [{"type": "extra_forbidden", "loc": ["body", "temperature"], "msg": "Not permitted"}]
    step = Step(status=422, body=json.dumps({"message": {"detail": detail}}))
    server.script(step, says("OK"))
    assert ModelClient(server.settings(cache=False)).complete(ASKED).text == "OK"
    assert ["temperature" in request for request in server.requests] == [True, False]
    server.default = step
    with pytest.raises(ModelFault, match=r"HTTP 422: body\.temperature: Not permitted"):
        ModelClient(server.settings()).complete(ASKED)
