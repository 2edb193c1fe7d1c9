"""Runs the checker on the merged record, and sends the fields at fault to review."""

from pymarc import Record

from titulka.checker import Checker
from titulka.core.finding import Finding
from titulka.core.messages import tr
from titulka.core.suggestion import Proposal, merge


def check_proposals(draft: Record, proposals: list[Proposal], checker: Checker) -> list[Finding]:
    """Send what fails to review, and give the findings on the record that results."""
    if not proposals:
        return checker.check(draft)
    findings = checker.check(merge(draft, proposals))
    for proposal in proposals:
        if proposal.action != "remove":
            proposal.findings = _about(proposal, findings)
            _send_to_review(proposal, _errors(proposal.findings))
    # Only confirmed proposals are applied, and holding one back may put another at fault.
    while True:
        confirmed = _confirmed(proposals)
        if len(confirmed) < len(proposals):
            findings = checker.check(merge(draft, confirmed))
        failing = _failing(draft, proposals, _errors(findings), checker)
        if not failing:
            return findings
        for proposal, errors in failing:
            proposal.findings += [error for error in errors if error not in proposal.findings]
            _send_to_review(proposal, errors)


def _failing(
    draft: Record, proposals: list[Proposal], errors: list[Finding], checker: Checker
) -> list[tuple[Proposal, list[Finding]]]:
    """The confirmed proposals that are to blame for errors, each with its errors."""
    confirmed = _confirmed(proposals)
    if not errors or not confirmed:
        return []
    if faulty := [(p, own) for p in confirmed if (own := _about(p, errors))]:
        return faulty
    # A field that is right in itself may clash with another, which no proposal mends.
    before = {(finding.code, finding.tag) for finding in checker.check(draft)}
    pending = {p.replaces or p.field for p in proposals if p.action != "add"}
    caused = [e for e in errors if (e.code, e.tag) not in before and e.field not in pending]
    return [(proposal, caused) for proposal in confirmed] if caused else []


def _confirmed(proposals: list[Proposal]) -> list[Proposal]:
    return [proposal for proposal in proposals if proposal.status == "confirmed"]


def _errors(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def _about(proposal: Proposal, findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.field == proposal.field]


def _send_to_review(proposal: Proposal, errors: list[Finding]) -> None:
    if errors:
        question = tr(
            f"Kontrola hlásí chybu: {errors[0].message} Jak ji vyřešit?",
            f"The checker reports an error: {errors[0].message} How should it be settled?",
        )
        hold(proposal, "checker", question)


def hold(proposal: Proposal, ground: str, question: str) -> None:
    """Send a confirmed proposal to review."""
    if proposal.status == "confirmed":
        proposal.status, proposal.ground, proposal.question = "review", ground, question
