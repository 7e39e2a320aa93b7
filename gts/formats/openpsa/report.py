"""The errors and warnings found while a model is read."""

from collections.abc import Iterable

from gts.errors import Diagnostic, GtsError, Span, note, warning
from gts.formats.xml import Document, Element

# Past this many, they are one mistake repeated, and looking for nearest names is slow.
_MOST_ERRORS = 50


class Report:
    def __init__(self, documents: Iterable[Document]) -> None:
        self._documents = {document.root: document for document in documents}
        self._errors: dict[Diagnostic, None] = {}
        self._warnings: dict[str, Diagnostic] = {}

    @property
    def warnings(self) -> list[Diagnostic]:
        return list(self._warnings.values())

    def span(self, element: Element) -> Span:
        return self._documents[element.getroottree().getroot()].span(element)

    def error(self, message: str, element: Element | None, *notes: Diagnostic) -> None:
        span = None if element is None else self.span(element)
        self.add(Diagnostic(message, span, notes=notes))

    def add(self, error: Diagnostic) -> None:
        self._errors[error] = None
        if len(self._errors) == _MOST_ERRORS:
            raise GtsError([*self._errors, note(f"stopped after {_MOST_ERRORS} errors")])

    def warn(self, message: str, element: Element) -> None:
        """Each message is given once, at its first place."""
        self._warnings.setdefault(message, warning(message, self.span(element)))

    def stop_on_errors(self) -> None:
        if self._errors:
            raise GtsError(list(self._errors))
