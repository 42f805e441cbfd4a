"""What all tables of a study file have in common."""

from pydantic import BaseModel, ConfigDict


class Table(BaseModel):
    """A table that refuses unknown keys, wrong types and numbers that are not finite."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )
