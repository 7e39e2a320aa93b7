"""What a model was loaded from, which a report must name."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gts.errors import Source
from gts.system.expressions import Value


class Origin(NamedTuple):
    sources: Sequence[Source] = ()
    """The files that were named, without what they include."""
    root: str | None = None
    parameters: Mapping[str, Value] = {}
