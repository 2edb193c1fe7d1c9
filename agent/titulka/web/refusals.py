"""Every failure as one JSON shape: a stable code, and a sentence for the user."""

import json
import logging
from collections.abc import Mapping

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from titulka.core.errors import InputError, ServiceError, TitulkaError
from titulka.core.messages import tr

log = logging.getLogger(__name__)

STATUSES = {
    "bad_request": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "conflict": 409,
    "too_large": 413,
    "invalid_request": 422,
    "unusable_input": 422,
    "server_error": 500,
    "model_failed": 502,
    "busy": 503,
}


class Refusal(HTTPException):
    def __init__(self, code: str, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(STATUSES[code], message, headers)
        self.code = code

    def response(self) -> Response:
        # Escaped to ASCII, since a message may quote input that is not valid Unicode.
        body = json.dumps({"error": {"code": self.code, "message": self.detail}})
        return Response(body, self.status_code, self.headers, "application/json")


def refusal_for(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case InputError():
            return Refusal("unusable_input", str(error))
        case ServiceError():
            return Refusal("model_failed", str(error))
        case TitulkaError():
            return Refusal("server_error", str(error))
        case RequestValidationError():
            return _invalid(error)
        case HTTPException(status_code=404):
            return Refusal("not_found", tr("Taková adresa tu není.", "There is no such address."))
        case HTTPException(status_code=405):
            message = tr("Adresa tuto metodu nepřijímá.", "The address does not take this method.")
            return Refusal("method_not_allowed", message, error.headers)
        case HTTPException():
            lead = tr("Požadavek nelze přečíst", "The request cannot be read")
            return Refusal("bad_request", f"{lead}: {error.detail}")
    cause = f"{type(error).__name__}: {error}"
    return Refusal("server_error", tr(f"Vnitřní chyba ({cause}).", f"Internal error ({cause})."))


async def answer_failure(_: Request, error: Exception) -> Response:
    refusal = refusal_for(error)
    if refusal.code == "server_error":
        log.error("titulka: %s", refusal.detail)
    return refusal.response()


def _invalid(error: RequestValidationError) -> Refusal:
    faults = error.errors()
    if isinstance(error.body, bytes) or any(each["type"] == "json_invalid" for each in faults):
        return Refusal(
            "bad_request",
            tr(
                "Tělo požadavku musí být platný JSON s hlavičkou Content-Type: application/json.",
                "The body must be valid JSON, sent with Content-Type: application/json.",
            ),
        )
    listed = (
        f"{'.'.join(map(str, each['loc'][1:] or each['loc']))}: {each['msg']}"
        for each in faults[:5]
    )
    lead = tr("Neplatný požadavek", "Invalid request")
    return Refusal("invalid_request", f"{lead}. {'; '.join(listed)}.")
