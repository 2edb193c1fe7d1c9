"""Answers "why" from the record in hand, and other questions from the rulebook."""

import re
from collections.abc import Iterator, Sequence

from titulka.chat.events import Citation, Cited, Event, OfferedRules, Text
from titulka.chat.pointing import fits
from titulka.chat.question_words import terms
from titulka.chat.rule_search import search_rules
from titulka.chat.vocabulary import stem, stems, word_set
from titulka.checker.rulebook import rulebook
from titulka.core.fields import format_field, name_main_entry
from titulka.core.messages import current_lang, tr
from titulka.core.reading import Reading
from titulka.core.resources import code_table
from titulka.core.suggestion import Proposal, describe_witnesses
from titulka.core.text import fold
from titulka.review import RecordReview, contained, treatment_label

HANDBOOK = "https://prirucky.ipk.nkp.cz/katalogizace/monografie/zakladni_standardy"


def answer_question(question: str) -> Iterator[Event]:
    found = search_rules(question)
    rules = [Citation.of(rule) for rule in found.rules]
    if found.sure and (case := found.situation):
        answer = case.answers.get(current_lang(), rules[0].text)
        example = list(case.example) or rules[0].good
        yield Cited(rule=rules[0], related=rules[1:], answer=answer, example=example)
    elif found.sure:
        yield Cited(rule=rules[0], related=rules[1:])
    else:
        text = tr(
            "Jistou odpověď nenacházím. Jiné údaje než názvy a záhlaví popisuje příručka NK ČR:",
            "I did not find a sure answer. For data other than titles and headings, see NK ČR's handbook:",
        )
        yield OfferedRules(text=text, rules=rules, handbook=HANDBOOK)


def explain(question: str, hand: RecordReview | None) -> Iterator[Event]:
    tags = list(dict.fromkeys(re.findall(r"\b(?:\d{3}(?!\d)|7xx)", question.lower())))
    rule_for = code_table("chat")["why"]["rules"]
    if hand is None or any(tag not in rule_for for tag in tags):
        yield from answer_question(question)
        return
    proposals = hand.suggestion.proposals
    of_record = {term for p in proposals for term in stems(p.field)}
    of_record |= {term for work in hand.reading.works for term in stems(work.title)}
    words = (word for word in fold(question).split() if word not in word_set("why", "general"))
    asked = [stem(word) for word in words if len(word) > 1 and word not in tags and terms(word)]
    topic = [term for term in asked if term not in of_record]
    if re.search(r"samostatn|independent|separate", fold(question)):
        tags, topic = tags or ["7xx"], []
    on_id = bool(re.search(r"\$7|\bid\b|autorit|authorit", question.lower()))
    found = search_rules(question) if topic or "$l" in question else None
    if topic and not tags and not on_id:
        yield from answer_question(question)
        return
    chosen = [p for p in proposals if any(fits(tag, p.tag) for tag in tags)]
    if not tags:
        named = [p for p in proposals if set(asked) & set(stems(p.field))]
        doubted = re.search(r"posouz|review|potvrz|confirm", fold(question))
        chosen = named or [p for p in proposals if doubted and p.status == "review"] or proposals
        headings = [p for p in chosen if p.tag in ("130", "240") or fits("7xx", p.tag)]
        chosen = headings if on_id or "$l" in question else chosen
    missing = [tag for tag in tags if not any(fits(tag, p.tag) for p in chosen)]
    passages = [_absence(tag, hand) for tag in missing]
    passages += ["\n  ".join([proposal.field, *reasons(proposal)]) for proposal in chosen]
    if on_id:
        passages.append(_ids(chosen, hand))
    if any(tag == "505" or rule_for[tag] == rule_for["7xx"] for tag in tags):
        passages.append(_treatments(hand.reading))
    if not tags:
        passages += hand.suggestion.questions
        passages = passages or [_absence("240" if name_main_entry(hand.draft) else "130", hand)]
    yield Text(text="\n\n".join(dict.fromkeys(filter(None, passages))))
    codes = [
        *(rule.code for rule in (found.rules[:1] if found and found.sure else [])),
        *(["authority-form-first"] if on_id else []),
        *(rule_for[tag] for tag in tags),
        *(code for proposal in chosen for code in proposal.rules),
    ]
    book = rulebook()
    if rules := [Citation.of(book[code]) for code in dict.fromkeys(codes) if code in book]:
        yield Cited(rule=rules[0], related=rules[1:4])


def list_works(reading: Reading) -> str:
    return "\n".join(
        f"  {number}. {work.title}: {treatment_label(work.treatment)}. {work.reason}".rstrip()
        for number, work in enumerate(reading.works, 1)
    )


def reasons(proposal: Proposal) -> list[str]:
    lines = [proposal.reason]
    lines += [tr("Doklad – ", "Evidence – ") + item.describe() for item in proposal.evidence]
    if proposal.witnesses:
        lines.append(tr("Dosvědčuje: ", "Witnesses: ") + describe_witnesses(proposal.witnesses))
    if proposal.question:
        lines.append(tr("K posouzení: ", "For review: ") + proposal.question)
    return lines


def _treatments(reading: Reading) -> str:
    if not contained(reading):
        return ""
    if any(work.treatment == "independent" for work in reading.works):
        example = tr("dej je do 505 $t", "put them in 505 $t")
    else:
        example = tr("ber je jako samostatná díla", "treat them as independent works")
    return tr(
        f"Díla jsou posouzena takto:\n{list_works(reading)}\n"
        f"Rozhodnutí je na vás; změníte je třeba slovy „{example}“.",
        f"The works are treated so:\n{list_works(reading)}\n"
        f'The judgement is yours; to change it, say for instance "{example}".',
    )


def _ids(proposals: Sequence[Proposal], hand: RecordReview) -> str:
    headings = (p for p in proposals if p.tag in ("130", "240") or fits("7xx", p.tag))
    if all("$7" in proposal.field for proposal in headings):
        return ""
    text = tr(
        "$7 se uvádí, jen když má index autoritní záznam právě pro toto záhlaví, včetně jazyka.",
        "$7 is given only when the index has a record for this very heading, language included.",
    )
    return " ".join([text, *hand.session.notices()])


def _absence(tag: str, hand: RecordReview) -> str:
    drafted = [format_field(field) for field in hand.draft.fields if fits(tag, field.tag)]
    if drafted:
        opening = tr("Záznam už má:", "The draft already has:")
        closing = tr("Nic, co by to měnilo, se nenašlo.", "Nothing was found that would change it.")
        return "\n  ".join([opening, *drafted]) + f"\n{closing}"
    key = _cause(tag, hand)
    asked = " ".join(hand.suggestion.questions) if key in ("no_translation", "7xx") else ""
    cause = asked or tr(*code_table("chat")["why"]["absent"][key])
    return tr(f"Pole {tag.upper()} nenavrhuji. {cause}", f"No {tag.upper()} is proposed. {cause}")


def _cause(tag: str, hand: RecordReview) -> str:
    """A key of [why.absent] in chat.toml."""
    if tag in ("041", "100", "110"):
        return "041" if tag == "041" else "100"
    if tag not in ("130", "240", "765"):
        if not contained(hand.reading):
            return "no_contents"
        return tag if tag in ("505", "740") else "7xx"
    whole = next((work for work in hand.reading.works if work.treatment == "whole"), None)
    if whole is None or len(whole.languages) > 1:
        return "several"
    given = {p.tag for p in hand.suggestion.proposals} | {f.tag for f in hand.draft.fields}
    if not given & {"130", "240"}:
        return "no_translation"
    return {"130": "has_creator", "240": "no_creator", "765": "same_title"}[tag]
