"""What a flattening keeps count of: its messages, its size and its depth."""

from collections.abc import Iterator
from contextlib import contextmanager

from gts.errors import Diagnostic, GtsError, LimitError, Span, warning
from gts.limits import Limits

_MOST_ERRORS = 30


class Reported(Exception):
    """Something that was needed is faulty, and its error has been reported already."""


class Report:
    def __init__(self, limits: Limits) -> None:
        limits.reserve_stack()
        self.limits = limits
        self.size = 0
        self.depth = 0
        self.errors: dict[Span | str, Diagnostic] = {}
        self.warnings: dict[Span | str, Diagnostic] = {}

    def add(self, *diagnostics: Diagnostic) -> None:
        """A slip in a class is reported once, however many instances repeat it."""
        for diagnostic in diagnostics:
            found = self.errors if diagnostic.level == "error" else self.warnings
            found.setdefault(diagnostic.span or diagnostic.message, diagnostic)
        if len(self.errors) >= _MOST_ERRORS:
            raise TooManyErrors

    def warn(self, message: str, span: Span | None) -> None:
        self.add(warning(message, span))

    @contextmanager
    def recovering(self) -> Iterator[None]:
        """Note an error in the block and go on, so that one run finds several."""
        depth = self.depth
        try:
            yield
        except LimitError:
            raise
        except GtsError as error:
            self.add(*error.diagnostics)
        except Reported:
            pass
        self.depth = depth

    def failure(self) -> GtsError:
        def place(error: Diagnostic) -> tuple[str, int]:
            return (error.span.source.name, error.span.start) if error.span else ("", 0)

        return GtsError(sorted(self.errors.values(), key=place))

    def foresee(self, size: int, span: Span | None) -> None:
        if self.size + size > self.limits.max_size:
            raise self.limits.exceeded("max_size", "the flat model is too large", span)

    def grow(self, size: int, span: Span | None) -> None:
        self.foresee(size, span)
        self.size += size

    def descend(self, span: Span | None, levels: int = 1) -> None:
        """The caller lowers `depth` again; after an error, `recovering` does."""
        self.depth += levels
        if self.depth > self.limits.max_depth:
            raise self.limits.exceeded("max_depth", "this is nested too deeply", span)


class TooManyErrors(Exception):
    """More messages would not help."""
