"""Connection matrices: rows feed columns, with one square for each kind of link."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from gts.errors import GtsError, did_you_mean, note
from gts.formats.sheets import Cell, Sheet
from gts.network import phrases
from gts.network.description import Link, Network

Row = Sequence[Cell]

_DETAILS = ("class", "parameters", "needs")
# Corners that only head the names. Any other word is taken for a port, and so is checked.
_PLAIN_CORNERS = {"", "name", "instance", "component", "from", "from to", "source target"}
_BITS = ("0", "1")


@dataclass
class _Square:
    header: Row
    rows: list[Row] = field(default_factory=list)

    @property
    def details(self) -> dict[str, int]:
        return {cell.key: i for i, cell in enumerate(self.header) if i and cell.key in _DETAILS}

    @property
    def columns(self) -> dict[int, Cell]:
        cells = enumerate(self.header)
        return {i: cell for i, cell in cells if i and cell.text and cell.key not in _DETAILS}


def read_matrix(sheet: Sheet) -> Network:
    network = Network()
    squares = _squares(sheet, _without_statements(sheet, network))
    for square in squares:
        _match_case(square)
        _check_shape(sheet, square)
        _add_parts(sheet, square, network)
    for square in squares:
        _add_links(sheet, square, network)
    return network


def _without_statements(sheet: Sheet, network: Network) -> list[Row]:
    rows = []
    for row in sheet.rows:
        filled = [cell for cell in row if cell.text]
        # Typed without quotes, a statement falls apart at its commas.
        text, blame = ", ".join(cell.text for cell in filled), partial(sheet.error, filled[0])
        if phrases.is_statement(filled[0].text):
            try:
                network.statements.append(phrases.statement(text, blame))
            except GtsError as error:
                if len(filled) > 1:
                    error.add(note("all the cells of its row are read as part of it"))
                raise
        else:
            phrases.refuse_near_statement(filled[0].text, blame)
            rows.append(row)
    return rows


def _squares(sheet: Sheet, rows: list[Row]) -> list[_Square]:
    """Titles above the first header are left out. A later header is a row of names."""
    start = next((i for i, row in enumerate(rows) if "class" in _Square(row).details), None)
    if start is None:
        raise GtsError(f"'{sheet.name}' needs a column headed 'class', to the right of the names")
    for row in rows[:start]:
        if sum(cell.word in _BITS for cell in row) > 1:
            raise sheet.error(row[0], "the matrix with the column 'class' must come first")
    names = {row[0].text for row in rows[start + 1 :]} - {""}
    folded = {name.casefold() for name in names}
    squares = [_Square(rows[start])]
    for row in rows[start + 1 :]:
        details = squares[-1].details
        named = any(
            cell.text in names if i in details.values() else cell.text.casefold() in folded
            for i, cell in enumerate(row)
            if i not in (0, details.get("class"))
        )
        if named and not any(cell.is_number for cell in row):
            squares.append(_Square(row))
        else:
            squares[-1].rows.append(row)
    return squares


def _match_case(square: _Square) -> None:
    """A heading in another letter case is spelled like the one row that it can mean."""
    spellings = defaultdict(set)
    for row in square.rows:
        spellings[row[0].text.casefold()].add(row[0].text)
    header = list(square.header)
    for i, cell in square.columns.items():
        if len(names := spellings[cell.text.casefold()]) == 1:
            header[i] = cell._replace(text=min(names))
    square.header = header


def _check_shape(sheet: Sheet, square: _Square) -> None:
    across, down = list(square.columns.values()), [row[0] for row in square.rows]
    for cell in down:
        if not cell.text or cell.is_number:
            raise sheet.error(cell, "this row has no name; names go in the first column")
    _refuse_repeats(sheet, [cell for cell in square.header[1:] if cell.text])
    _refuse_repeats(sheet, down)
    for i, cell in enumerate(square.header):
        if i and cell.key in _DETAILS and square.details[cell.key] != i:
            raise sheet.error(cell, f"there are two columns of '{cell.key}'")
    for cells, others, lacking in (down, across, "column"), (across, down, "row"):
        known = {cell.text for cell in others}
        for cell in cells:
            if cell.text not in known:
                hint = did_you_mean(cell.text, known - {c.text for c in cells} | set(_DETAILS))
                problem = f"the matrix is not square: '{cell.text}' has no {lacking}{hint}"
                raise sheet.error(cell, problem)
    for row in square.rows:
        for heading, cell in zip(square.header[1:], row[1:], strict=True):
            if cell.text and not heading.text:
                raise sheet.error(cell, "the matrix is not square: this column has no name")


def _refuse_repeats(sheet: Sheet, cells: Row) -> None:
    seen = set()
    for cell in cells:
        if cell.text in seen:
            raise sheet.error(cell, f"'{cell.text}' is on this side of the matrix twice")
        seen.add(cell.text)


def _add_parts(sheet: Sheet, square: _Square, network: Network) -> None:
    details = square.details
    for row in square.rows:
        name, blame = row[0].text, partial(sheet.error, row[0])
        kind, parameters, needs = (row[details[d]].text if d in details else "" for d in _DETAILS)
        if name not in network.parts:
            network.add(phrases.part(name, kind, parameters, [needs], blame))
            continue
        first = network.parts[name]
        again = phrases.part(name, kind or first.kind, parameters, [needs], blame)
        if again.kind != first.kind or again.parameters not in ("", first.parameters):
            raise blame(f"'{name}' has another class or other parameters above")
        if any(first.needs.get(port, need) != need for port, need in again.needs.items()):
            raise blame(f"'{name}' has other needs above; write them as PORT: all")
        if "" in again.needs and "" not in first.needs:
            raise blame("name the input that this is for, as in PORT: all")
        network.parts[name] = replace(first, needs={**first.needs, **again.needs})


def _add_links(sheet: Sheet, square: _Square, network: Network) -> None:
    corner, columns = square.header[0], square.columns
    text = "" if corner.key in _PLAIN_CORNERS else corner.text
    output, input_ = phrases.ports(text, partial(sheet.error, corner))
    cells = [(row[0].text, to.text, row[i]) for row in square.rows for i, to in columns.items()]
    # Among noughts, a blank is more likely a row that has slipped than a missing link.
    sparse = not any(cell.text.startswith("0") for source, to, cell in cells if source != to)
    for source, target, cell in cells:
        if not cell.text and (sparse or source == target):
            continue
        if cell.word not in _BITS:
            found = f"'{cell.text}'" if cell.text else "empty"
            problem = f"the cell from '{source}' to '{target}' is {found}, and must be 0 or 1"
            raise sheet.error(cell, problem)
        if cell.word == "1":
            network.links.append(Link(source, target, output, input_, partial(sheet.error, cell)))
