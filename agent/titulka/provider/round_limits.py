"""What a provider's complaints about one round of Batch files mean for the next."""

import re

from titulka.core.messages import tr
from titulka.core.schema import Schema
from titulka.provider.dialect import Dialect
from titulka.provider.faults import FaultKind, ModelFault
from titulka.provider.features import given_up, named_in
from titulka.provider.request import Body

_STATED_LIMIT = re.compile(r"limit(?: of|:| is) ?(\d[\d,]*)\b", re.IGNORECASE)


class RoundLimits(Schema):
    """It lasts until the rounds end. No rejection is cached, so a later run asks again."""

    dialect: Dialect
    #: The dialect of the round that is being answered; many of its lines may meet one complaint.
    written_in: Dialect | None = None
    #: The most prompt tokens for a round, once the provider's queue has refused one.
    tokens: int | None = None
    #: The requests that no change would cure, by key. They are left out, so that the rounds end.
    rejected: dict[str, tuple[FaultKind, str]] = {}

    def faults(self) -> dict[str, ModelFault]:
        return {key: ModelFault(*fault) for key, fault in self.rejected.items()}

    def leave_out(self, key: str, fault: ModelFault) -> None:
        """Do not ask again, unless the fault may pass or the user can mend it between rounds."""
        if fault.kind in ("rejected", "too_long", "refused"):
            self.rejected[key] = fault.kind, fault.detail

    def do_without(self, fault: ModelFault, body: Body) -> list[str] | None:
        """Give up what the complaint names, and say so. None when it names nothing of `body`."""
        if not (feature := named_in(fault, (self.written_in or self.dialect).dispensable(body))):
            return None
        if feature in self.dialect.rejected:
            return []
        self.dialect = self.dialect.without(feature)
        again = tr(
            "Odmítnuté požadavky jsou v upravené podobě v dalším kole.",
            "The rejected requests are in the next round, in another form.",
        )
        return [f"{fault} {again}", *given_up([feature])]

    def shrink(self, fault: ModelFault, refused_tokens: int) -> list[str]:
        """Go under the limit that the provider states, or else to half of what it refused."""
        found = _STATED_LIMIT.search(fault.detail)
        stated = int(found[1].replace(",", "")) if found else 0
        # Under the stated limit, other batches fill the queue, or our estimate is too low.
        self.tokens = max(
            stated * 9 // 10 if 0 < stated < refused_tokens else refused_tokens // 2, 1
        )
        smaller = tr(
            f"Další kola budou mít nejvýše {self.tokens} tokenů; trvale to určí nastavení batch_tokens.",
            f"Further rounds hold at most {self.tokens} tokens; the setting batch_tokens makes that last.",
        )
        return [f"{fault} {smaller}"]
