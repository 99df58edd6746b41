"""The wrong edits that cosmic-ray can make to a file, less those that would flatter the tests."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names
from parso.tree import NodeOrLeaf

# An operator is swapped only within its family. A shift in place of a sum just raises TypeError.
FAMILIES = {
    "arithmetic": {"Add", "Sub", "Mul", "Div", "FloorDiv", "Mod", "Pow", "UAdd", "USub"},
    "comparison": {"Eq", "NotEq", "Lt", "LtE", "Gt", "GtE"},
    "logic": {"BitOr", "BitAnd", "BitXor"},
    "identity": {"Is", "IsNot"},
}


@dataclass(frozen=True)
class Mutant:
    file: Path
    operator: str
    occurrence: int
    line: int
    statement: range
    in_function: bool

    @property
    def kind(self) -> str:
        return _kind(self.operator)

    def apply(self, source: str) -> str:
        return mutate_code(source, get_operator(self.operator)(), self.occurrence)


def _kind(operator: str) -> str:
    name, *swapped = operator.removeprefix("core/").split("_")
    if not swapped or "Delete" in swapped:
        return {"NumberReplacer": "number", "RemoveDecorator": "decorator"}.get(name, "logic")
    return next((kind for kind, members in FAMILIES.items() if members >= {*swapped}), "")


def _in_annotation(node: NodeOrLeaf) -> bool:
    while node.parent:
        before = node.get_previous_sibling()
        if before == "->" or (before == ":" and node.parent.type in ("tfpdef", "annassign")):
            return True
        node = node.parent
    return False


def _in_function(node: NodeOrLeaf) -> bool:
    function = node.search_ancestor("funcdef")
    return function is not None and node.start_pos >= function.children[-1].start_pos


def _statement(node: NodeOrLeaf) -> range:
    whole = node.search_ancestor("simple_stmt")
    if whole is None:  # The head of a block, such as a condition or a signature.
        return range(node.start_pos[0], node.start_pos[0] + 1)
    return range(whole.start_pos[0], whole.end_pos[0])


def mutants_of(root: Path, file: Path) -> Iterator[Mutant]:
    nodes = list(ast_nodes(get_ast((root / file).read_text(encoding="utf-8"))))
    for name in sorted(filter(_kind, operator_names())):
        if get_operator(name).arguments():
            continue
        operator = get_operator(name)()
        places = [(node, start) for node in nodes for start, _ in operator.mutation_positions(node)]
        for occurrence, (node, (line, _)) in enumerate(places):
            if not _in_annotation(node):
                yield Mutant(file, name, occurrence, line, _statement(node), _in_function(node))
