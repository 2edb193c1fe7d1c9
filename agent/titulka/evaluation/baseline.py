"""The accepted baseline: the cases that passed, and must go on passing."""

from pathlib import Path

from titulka.core.errors import SettingsError
from titulka.core.messages import tr
from titulka.core.resources import resource_dir
from titulka.core.schema import Schema
from titulka.evaluation.runs import Run
from titulka.evaluation.stored import read_json, write_json

FORMAT_VERSION = 1


class Baseline(Schema):
    version: int
    #: None for the pattern reader alone.
    model: str | None = None
    passed: list[str]


class Standing(Schema):
    """A run against the baseline, as the keys of cases."""

    regressions: list[str]
    improvements: list[str]


def default_path(cases: Path | None) -> Path:
    """Beside the shipped cases, or in a folder of one's own cases."""
    if cases is None:
        return resource_dir("evals") / "baseline.json"
    return (cases.parent if cases.is_file() else cases) / "baseline.json"


def load_baseline(path: Path) -> Baseline:
    return read_json(Baseline, path, FORMAT_VERSION)


def standing(run: Run, baseline: Baseline) -> Standing:
    accepted, verdicts = set(baseline.passed), run.verdicts.items()
    return Standing(
        regressions=[key for key, passed in verdicts if not passed and key in accepted],
        improvements=[key for key, passed in verdicts if passed and key not in accepted],
    )


def ensure_same_reader(baseline: Baseline, model: str | None, path: Path) -> None:
    """One reader's results must not take the place of another's."""
    if baseline.model != model:
        owner = baseline.model or tr("čtení bez modelu", "the pattern reader")
        raise SettingsError(
            tr(
                f"{path} obsahuje výsledky pro: {owner}. Zadejte v --baseline jiný soubor.",
                f"{path} holds the results of {owner}. Name another file with --baseline.",
            )
        )


def accept(run: Run, earlier: Baseline | None, path: Path, *, whole: bool) -> None:
    """Store the run's passes. Unless it was `whole`, cases that it left out stay as they were."""
    verdicts = run.verdicts
    passed = {key for key, verdict in verdicts.items() if verdict}
    if earlier and (run.service_failures or not whole):
        passed.update(key for key in earlier.passed if key not in verdicts)
    write_json(Baseline(version=FORMAT_VERSION, model=run.model, passed=sorted(passed)), path)
