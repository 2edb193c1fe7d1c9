"""Batches: a file of drafts through the pipeline, resumably, and the review of what stays open.

`run_batch` fills a folder, and `Batch.open` reads one: `records` pages through the review queue,
`decide` stores decisions and `export` writes the result. The OpenAI Batch rounds are in `rounds`.
"""

from titulka.batch.applying import Applied, apply_sheets, refresh_outputs
from titulka.batch.batch_record import BatchRecord
from titulka.batch.folder import Batch, Oversize
from titulka.batch.running import Job, run_batch
from titulka.batch.summary import Problem, Progress, Summary, problem_name, status_name
from titulka.review import Decision, Item

__all__ = [
    "Applied",
    "Batch",
    "BatchRecord",
    "Decision",
    "Item",
    "Job",
    "Oversize",
    "Problem",
    "Progress",
    "Summary",
    "apply_sheets",
    "problem_name",
    "refresh_outputs",
    "run_batch",
    "status_name",
]
