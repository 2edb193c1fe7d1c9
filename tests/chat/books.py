"""Made-up drafts and pages, and ways to look at a reply."""

from titulka.chat import as_text

FIXED = "008 260115s2026    xr            000 f cze  \n040 ## $b cze $e rda"
PLAGUE = f"001 b1\n{FIXED}\n041 1# $a cze $h fre\n100 1# $a Camus, Albert, $d 1913-1960 $4 aut\n245 10 $a Mor / $c Albert Camus"
PLAGUE_PAGE = (
    "Albert Camus\n\nMOR\n\nZ francouzského originálu La Peste\npřeložila Eva Malá\n\nPraha 2026"
)
PESTE = "240 10 $a Peste. $l Česky"
CASTLE = f"001 b2\n{FIXED}\n100 1# $a Kafka, Franz, $d 1883-1924 $4 aut\n245 10 $a Zámek / $c Franz Kafka"
CASTLE_PAGE = "Franz Kafka\nZÁMEK\n\nZ německého originálu Das Schloss přeložil Jan Malý"
SCHLOSS = "240 10 $a Schloss. $l Česky"
TALES = f"001 b3\n{FIXED}\n100 1# $a Malá, Eva $4 aut\n245 10 $a U vody / $c Eva Malá\n505 0# $a Řeka -- Starý mlýn -- Doslov"
TRILOGY = f"001 b4\n{FIXED}\n100 1# $a Čapek, Karel, $d 1890-1938 $7 jk01021023 $4 aut\n245 10 $a Tři romány / $c Karel Čapek"
TRILOGY_PAGE = "Karel Čapek\n\nTŘI ROMÁNY\n\nHordubal\nPovětroň\nObyčejný život"


def send(chat, *messages):
    """The events that answer the last message."""
    return [list(chat.send(message)) for message in messages][-1]


def said(chat, *messages):
    return "\n".join(map(as_text, send(chat, *messages)))


def of_kind(events, kind):
    return [event for event in events if event.kind == kind]


def fields(hand, status="confirmed"):
    return [each.field for each in hand.suggestion.proposals if each.status == status]
