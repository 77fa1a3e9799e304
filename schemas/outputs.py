"""The base of every model that the service answers with."""

from pydantic import BaseModel, ConfigDict


class Output(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)
