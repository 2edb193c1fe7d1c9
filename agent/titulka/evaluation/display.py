"""A report, or a comparison of two runs, as lines for a terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence

from titulka.core.messages import tr
from titulka.core.resources import code_table
from titulka.decide.table import CONFIRMING
from titulka.evaluation.baseline import Standing
from titulka.evaluation.figures import Figures, Share
from titulka.evaluation.report import Report, Section
from titulka.evaluation.runs import Comparison
from titulka.evaluation.scoring import Outcome
from titulka.evaluation.treatments import PLACES, Place


def report_lines(report: Report, *, misses: bool) -> Iterator[str]:
    yield tr("Čte: ", "Reader: ") + _reader(report.model)
    yield tr(
        "V hranatých závorkách je 95% interval spolehlivosti.", "Brackets hold the 95% interval."
    )
    for mode, section in report.authorities.items():
        yield from _heading(
            tr("S ukázkovými autoritami", "With the sample authorities")
            if mode == "sample"
            else tr("Bez autorit", "With no authorities")
        )
        yield from _suite_tables(section)
        yield from _tag_table(section.total)
        yield from _witness_tables(section.total)
        yield from _confusion_table(section.total)
    if report.checks:
        yield from _heading(tr("Další sady", "Other suites"))
        rows = [[suite, _share(check.passed)] for suite, check in report.checks.items()]
        yield from _table([tr("sada", "suite"), tr("prošlo", "passed")], rows)
    yield from _service_lines(report)
    yield from _miss_lines(report, every=misses)
    if report.baseline:
        yield from _standing_lines(report.baseline)


def comparison_lines(comparison: Comparison) -> Iterator[str]:
    yield tr("První běh: ", "First run: ") + _reader(comparison.first_model)
    yield tr("Druhý běh: ", "Second run: ") + _reader(comparison.second_model)
    yield ""
    yield tr("Prošlo v obou: ", "Pass in both: ") + str(len(comparison.both_pass))
    yield tr("Neprošlo v žádném: ", "Fail in both: ") + str(len(comparison.both_fail))
    yield tr(
        "V jednom běhu chybí nebo zůstalo bez odpovědi: ", "Absent or unanswered in one run: "
    ) + str(len(comparison.not_compared))
    for label, keys in (
        (tr("Prošlo jen v prvním", "Pass only in the first"), comparison.only_first_passes),
        (tr("Prošlo jen ve druhém", "Pass only in the second"), comparison.only_second_passes),
    ):
        yield f"{label}: {len(keys)}"
        yield from (f"  {key}" for key in keys)


def _reader(model: str | None) -> str:
    return f"model {model}" if model else tr("vzory, bez modelu", "patterns, no model")


def _suite_tables(section: Section) -> Iterator[str]:
    suites = list(section.suites.items())
    if len(suites) > 1:
        suites.append((tr("celkem", "all"), section.total))
    suite = tr("sada", "suite")
    yield from _table(
        [
            suite,
            tr("prošlo", "passed"),
            tr("přesně", "exact"),
            tr("přesně jen z potvrzených", "exact, confirmed alone"),
            tr("hotovo bez katalogizátora", "finished unattended"),
        ],
        [
            [name, *map(_share, (f.passed, f.exact, f.exact_confirmed, f.finished))]
            for name, f in suites
        ],
    )
    yield from _table(
        [
            suite,
            tr("projde bez zásahu", "do-nothing passes"),
            tr("chybná potvrzená pole", "wrong confirmed fields"),
            tr("v knihách", "in books"),
            tr("vymyšlená id", "invented ids"),
        ],
        [
            [
                name,
                _share(f.do_nothing),
                *map(str, (f.wrong_confirmed, f.books_wrongly_confirmed, f.invented_ids)),
            ]
            for name, f in suites
        ],
    )


def _tag_table(figures: Figures) -> Iterator[str]:
    yield from _table(
        [tr("pole", "tag"), tr("přesnost", "precision"), tr("úplnost", "recall")],
        [[tag, _share(f.precision), _share(f.recall)] for tag, f in figures.tags.items()],
    )


def _witness_tables(figures: Figures) -> Iterator[str]:
    precision, status = tr("přesnost", "precision"), tr("stav", "status")
    names = {True: tr("potvrzeno", "confirmed"), False: tr("k posouzení", "review")}
    yield from _table(
        [tr("svědci", "witnesses"), status, precision],
        [[name, names[name in CONFIRMING], _share(f)] for name, f in figures.grounds.items()],
    )
    plain = code_table("statements")["plain"]
    yield from _table(
        [tr("jen vzory: druh údaje", "patterns alone: kind of statement"), status, precision],
        [[name, names[name in plain], _share(f)] for name, f in figures.statements.items()],
    )


def _confusion_table(figures: Figures) -> Iterator[str]:
    def label(place: Place) -> str:
        return tr("nikde", "nowhere") if place == "none" else place

    if any(any(row.values()) for row in figures.confusion.values()):
        yield from _table(
            [tr("očekáváno \\ navrženo", "expected \\ proposed"), *map(label, PLACES)],
            [[label(place), *map(str, row.values())] for place, row in figures.confusion.items()],
        )


def _service_lines(report: Report) -> Iterator[str]:
    if not (usage := report.usage):
        return
    yield from _heading("Model")
    yield tr(
        f"\nVolání: {usage.calls}; uložené odpovědi: {usage.cached_calls}; tokeny: "
        f"{usage.prompt_tokens} na vstupu, {usage.completion_tokens} na výstupu.",
        f"\nCalls: {usage.calls}; stored replies: {usage.cached_calls}; tokens: "
        f"{usage.prompt_tokens} in, {usage.completion_tokens} out.",
    )
    causes = Counter(miss.service_failure for miss in report.misses if miss.service_failure)
    yield tr(
        f"Selhání služby (ve výsledcích výše nejsou): {causes.total()}",
        f"Service failures (in none of the figures above): {causes.total()}",
    )
    yield from (f"  {count}× {cause}" for cause, count in causes.most_common())


def _miss_lines(report: Report, *, every: bool) -> Iterator[str]:
    """Regressions and crashes are always shown, other misses on request."""
    regressions = report.baseline.regressions if report.baseline else []
    misses = [miss for miss in report.misses if not miss.service_failure]
    shown = [miss for miss in misses if every or miss.error or miss.key in regressions]
    checks = [f"{suite}/{name}" for suite, check in report.checks.items() for name in check.failed]
    if shown or (every and checks):
        yield from _heading(tr("Neprošlo (- chybí, + přebývá)", "Misses (- missing, + extra)"))
    for miss in shown:
        yield f"\n{miss.key}"
        yield from (f"  {line}" for line in _differences(miss))
    if every:
        yield from (f"\n{key}" for key in checks)
    elif hidden := len(misses) + len(checks) - len(shown):
        yield tr(
            f"\nNevypsané případy, které neprošly: {hidden}; ukáže je --misses.",
            f"\nMisses not shown: {hidden}; --misses shows them.",
        )


def _differences(miss: Outcome) -> Iterator[str]:
    score = miss.score
    if miss.error:
        yield tr("chyba: ", "error: ") + miss.error
        return
    changes = [("-", line) for line in score.missing] + [("+", line) for line in score.extra]
    yield from (f"{sign} {line}" for sign, line in sorted(changes, key=lambda pair: pair[1][:3]))
    for label, lines in (
        (tr("chybně potvrzeno", "wrongly confirmed"), score.wrong_confirmed),
        (tr("vymyšlené id", "invented id"), score.invented_ids),
        (tr("otázka", "asked"), score.questions),
    ):
        yield from (f"{label}: {line}" for line in lines)
    if score.ask == "required" and not score.asked:
        yield tr("správné bylo se zeptat", "a question was the right answer")


def _standing_lines(standing: Standing) -> Iterator[str]:
    yield from _heading(tr("Proti přijatému stavu", "Against the accepted baseline"))
    yield tr("\nNově prošlo: ", "\nNewly passing: ") + str(len(standing.improvements))
    yield tr("Zhoršení: ", "Regressions: ") + str(len(standing.regressions))
    yield from (f"  {key}" for key in standing.regressions)


def _share(share: Share) -> str:
    if share.rate is None or share.low is None or share.high is None:
        return "-"
    interval = f"[{share.low * 100:.0f}-{share.high * 100:.0f}]"
    return f"{share.count}/{share.of} {share.rate:>4.0%} {interval:>8}"


def _heading(text: str) -> Iterator[str]:
    yield from ("", text, "=" * len(text))


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if not rows:
        return
    first_width, *widths = (max(map(len, column)) for column in zip(header, *rows, strict=True))
    yield ""
    for first, *cells in (header, *rows):
        yield "  ".join([first.ljust(first_width), *map(str.rjust, cells, widths)])
