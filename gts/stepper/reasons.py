"""Why a value is what it is, and why an event cannot fire."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from gts.errors import GtsError, listing
from gts.stepper.cursor import Cursor, Node
from gts.system.expressions import Expr, Op, Role, Variable, variables_in
from gts.system.flat import Assignment, System, Transition
from gts.system.printing import show, show_value
from gts.system.trace import Step

_LONGEST_GUARD = 160


@dataclass(frozen=True)
class Cause:
    """Step `number` of the trace, and one chain of effects from it to the value in question."""

    number: int
    step: Step
    effects: tuple[str, ...]


_Chain = tuple[str, "_Chain"] | None
"""Linked, so that the flows of a long line share what they have in common."""

_Reactions = dict[Variable, list[tuple[Transition, Assignment]]]


def causes(cursor: Cursor, expression: Expr) -> list[Cause]:
    """The steps that last changed what decides the value, set those off, or kept it as it is."""
    path = cursor.node.path()
    questions: dict[int, list[tuple[Expr, _Chain]]] = {len(path): [(expression, None)]}
    found: dict[int, Cause] = {}
    reactions = _reactions(cursor.system)
    while questions:
        depth = max(questions)
        cursor.go(path[depth - 1] if depth else cursor.root)
        authors = _authors(cursor, path[:depth])
        writers = _writers(cursor, path[:depth])
        for variable, chain in _sources(cursor, questions.pop(depth), reactions):
            steps = list(writers.get(variable, {}).values())
            if author := authors.get(variable):
                cause = Cause(author.depth, author.step, tuple(_links(chain)))
                found.setdefault(author.depth, cause)
                steps = [author, *(node for node in steps if node.depth > author.depth)]
            for node in steps:
                for earlier in _inputs_of_step(cursor, node, variable, node is author):
                    questions.setdefault(node.depth - 1, []).append((earlier, chain))
    return [found[number] for number in sorted(found)]


def _links(chain: _Chain) -> Iterator[str]:
    while chain:
        link, chain = chain
        yield link


def _authors(cursor: Cursor, path: list[Node]) -> dict[Variable, Node]:
    """The step that last changed or pinned each variable."""
    authors: dict[Variable, Node] = {}
    pinned = cursor.root.forces.pinned
    for node in path:
        authors.update({cursor.system.states[slot]: node for slot in node.new})
        authors.update({variable: node for variable, _ in node.forces.pinned - pinned})
        pinned = node.forces.pinned
    still = {variable for variable, _ in pinned}
    return {v: node for v, node in authors.items() if v.role is Role.STATE or v in still}


def _writers(cursor: Cursor, path: list[Node]) -> dict[Variable, dict[int, Node]]:
    """The last firing of each transition that assigns a variable, even if it changed nothing."""
    writers: dict[Variable, dict[int, Node]] = defaultdict(dict)
    for node in path:
        if node.transition is not None:
            for assignment in cursor.system.transitions[node.transition].action:
                writers[assignment.target][node.transition] = node
    return writers


def _inputs_of_step(cursor: Cursor, node: Node, variable: Variable, changed: bool) -> list[Expr]:
    """What a firing computed the variable from and, if it changed it, what enabled it."""
    if node.transition is None:
        return []
    transition = cursor.system.transitions[node.transition]
    inputs = [e for a in transition.action if a.target is variable for e in (a.condition, a.value)]
    if not changed:
        return inputs
    if node.instant or _is_reaction(transition):
        return [*inputs, transition.guard]
    # That a part was up before it failed would only bring in its earlier failures and repairs.
    return inputs + [c for c in _conjuncts(transition.guard) if not _reads_only(c, variable)]


def _is_reaction(transition: Transition) -> bool:
    return transition.event.law == "Dirac" or bool(transition.event.automatic)


def _reactions(system: System) -> _Reactions:
    """For each state variable, what may change it without being asked."""
    found: _Reactions = defaultdict(list)
    for transition in filter(_is_reaction, system.transitions):
        for assignment in transition.action:
            found[assignment.target].append((transition, assignment))
    return found


def _hindrances(cursor: Cursor, variable: Variable, reactions: _Reactions) -> Iterator[Expr]:
    """The false conditions that keep an automatic event from changing the variable."""
    if variable in dict(cursor.node.forces.pinned):
        return
    for transition, assignment in reactions.get(variable, ()):
        needs = [*_conjuncts(transition.guard), assignment.condition]
        false = [need for need in needs if _holds(cursor, need) is False]
        applies = not any(_reads_only(need, variable) for need in false)
        if applies and not _holds(cursor, Op("==", (assignment.value, variable))):
            yield from false


def _conjuncts(condition: Expr) -> tuple[Expr, ...]:
    return condition.args if isinstance(condition, Op) and condition.name == "and" else (condition,)


def _reads_only(expression: Expr, variable: Variable) -> bool:
    return set(variables_in(expression)) == {variable}


def _sources(
    cursor: Cursor, questions: list[tuple[Expr, _Chain]], reactions: _Reactions
) -> Iterator[tuple[Variable, _Chain]]:
    """The variables that decide the expressions, nearest first. Each comes once, so loops end."""
    definitions = cursor.rules.semantics.system.definitions
    seen: set[Variable] = set()
    for expression, chain in questions:
        for variable in _deciding(cursor, expression):
            if variable in seen:
                continue
            seen.add(variable)
            longer = (_fact(cursor, variable), chain)
            yield variable, longer
            questions += [(need, longer) for need in _hindrances(cursor, variable, reactions)]
            for assignment in definitions.get(variable, ()):
                questions.append((assignment.condition, longer))
                if _holds(cursor, assignment.condition):
                    questions.append((assignment.value, longer))


def _deciding(cursor: Cursor, expression: Expr) -> list[Variable]:
    """The variables that it reads, less those whose value is beside the point."""
    if not isinstance(expression, Op):
        return variables_in(expression)
    operands = list(expression.args)
    if expression.name in ("and", "or"):
        decisive = expression.name == "or"
        operands = [o for o in operands if _holds(cursor, o) is decisive] or operands
    elif expression.name == "if":
        conditions, branches = operands[:-1:2], [*operands[1::2], operands[-1]]
        taken = next((i for i, c in enumerate(conditions) if _holds(cursor, c)), len(conditions))
        operands = [*conditions[: taken + 1], branches[taken]]
    return [variable for operand in operands for variable in _deciding(cursor, operand)]


def _holds(cursor: Cursor, condition: Expr) -> bool | None:
    """`None` if it is undefined, as an operand may be that an earlier one guards."""
    try:
        return bool(cursor.semantics.evaluator(condition)(cursor.values))
    except GtsError:
        return None


def _fact(cursor: Cursor, variable: Variable) -> str:
    value = cursor.values[cursor.semantics.slots[variable]]
    return f"{variable.name} = {show_value(cursor.shown(value))}"


def refusal(cursor: Cursor, transitions: list[int]) -> GtsError:
    """The error for an event none of whose transitions may fire."""
    first = cursor.system.transitions[transitions[0]]
    reasons = list(dict.fromkeys(_obstacle(cursor, t) for t in transitions))
    name = first.event.name if len(transitions) > 1 else cursor.names.label(transitions[0])
    return GtsError(f"'{name}' cannot fire: {'; or '.join(reasons[:4])}")


def _obstacle(cursor: Cursor, number: int) -> str:
    transition = cursor.system.transitions[number]
    if false := [part for part in _conjuncts(transition.guard) if _holds(cursor, part) is False]:
        facts = listing(_fact(cursor, v) for part in false for v in _deciding(cursor, part))
        needs = " and ".join(show(part) for part in false)
        needs = needs if len(needs) <= _LONGEST_GUARD else f"{needs[:_LONGEST_GUARD]}..."
        return f"it needs {needs}, but {facts}" if facts else "its guard is always false"
    if number not in cursor.enabled:
        held = cursor.node.forces.variables
        names = listing(a.target.name for a in transition.action if a.target in held)
        return f"it would change {names}, which is forced"
    if not cursor.rules.switched_on([number], cursor.values):
        return "its rate is 0 in this state"
    return f"instant events come first: {listing(map(cursor.names.label, cursor.waiting()))}"
