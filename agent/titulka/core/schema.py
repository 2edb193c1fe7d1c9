"""The base of the pydantic models."""

from pydantic import BaseModel, ConfigDict


class Schema(BaseModel):
    # A command uses few of the models, and building all of them would double its start-up time.
    model_config = ConfigDict(defer_build=True)
