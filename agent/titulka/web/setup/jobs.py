"""Long set-up work, such as a download, which goes on when the page is closed."""

import logging
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from titulka.core.messages import Lang, current_lang, speaking, tr
from titulka.provider.probe import Probe
from titulka.web.guard import log_failure
from titulka.web.refusals import Refusal, refusal_for

#: Takes the stage, how much of it is done and out of how much. Raises when the job should stop.
Report = Callable[[str, int, int | None], None]
Work = Callable[[Report], Iterable[Probe]]

_STOP_SECONDS = 5
_log = logging.getLogger(__name__)


class _StopRequested(Exception):
    pass


@dataclass
class _Job:
    progress: tuple[str, int, int | None]
    results: list[Probe] = field(default_factory=list)
    stop: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)

    def report(self, stage: str, done: int, total: int | None) -> None:
        if self.stop.is_set():
            raise _StopRequested
        self.progress = stage, done, total


class Jobs:
    """At most one job for each subject: an index, the model, or the live sources."""

    def __init__(self) -> None:
        self._jobs: dict[str, _Job] = {}
        self._lock = threading.Lock()

    def start(self, subject: str, stage: str, work: Work) -> None:
        with self._lock:
            if (earlier := self._jobs.get(subject)) and not earlier.ended.is_set():
                raise Refusal(
                    "conflict",
                    tr(
                        "Předchozí úloha ještě běží. Počkejte, až skončí, nebo ji přerušte.",
                        "The previous task is still running. Wait for it, or stop it.",
                    ),
                )
            self._jobs[subject] = job = _Job((stage, 0, None))
        arguments = subject, job, work, current_lang()
        threading.Thread(target=_run, args=arguments, daemon=True).start()

    def describe(self) -> dict[str, dict[str, Any]]:
        with self._lock:
            return {
                subject: {
                    "running": not job.ended.is_set(),
                    "stopping": job.stop.is_set(),
                    **dict(zip(("stage", "done", "total"), job.progress, strict=True)),
                    "results": list(job.results),
                }
                for subject, job in self._jobs.items()
            }

    def stop(self, subject: str) -> None:
        if job := self._jobs.get(subject):
            job.stop.set()

    def forget(self, subject: str) -> None:
        """Stop the job and drop its results, which speak of settings that have since changed."""
        with self._lock:
            self.stop(subject)
            self._jobs.pop(subject, None)

    def stop_all(self) -> None:
        jobs = list(self._jobs.values())
        for job in jobs:
            job.stop.set()
        for job in jobs:
            job.ended.wait(_STOP_SECONDS)


def _run(subject: str, job: _Job, work: Work, lang: Lang) -> None:
    _log.info("Set-up job for %s began", subject)
    with speaking(lang):
        try:
            for result in work(job.report):
                job.results.append(result)
                if job.stop.is_set():
                    break
        except _StopRequested:
            job.results.append(Probe(subject, "limited", tr("Přerušeno.", "Stopped.")))
        except Exception as error:
            log_failure(error)
            job.results.append(Probe(subject, "failed", refusal_for(error).detail))
        finally:
            job.ended.set()
    _log.info("Set-up job for %s ended", subject)
