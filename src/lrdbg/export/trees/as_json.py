"""Trees as JSON text, written without recursion."""

from collections.abc import Iterator, Sequence

from lrdbg.export.jsontext import dumps
from lrdbg.grammar.model import Grammar
from lrdbg.parsing.tree import Node, chain_end
from lrdbg.report.symbols import symbol
from lrdbg.text.source import Source


def tree_json_chunks(grammar: Grammar, roots: Sequence[Node], source: Source, fold: bool) -> Iterator[str]:
    """An array of trees, a node a line. Nothing is indented by depth, which would take quadratic space."""
    names = {number: dumps(symbol(grammar, number).text) for number in range(-1, len(grammar.names))}

    def fields(node: Node) -> str:
        name = f'"symbol": {names[node.symbol]}'
        if node.rule is not None:
            return f'{name}, "rule": {node.rule}'
        if token := node.token:
            line, column = source.position(token.span.start)
            return f'{name}, "text": {dumps(token.text)}, "line": {line}, "column": {column}'
        if node.step is None:
            return f'{name}, "predicted": true'
        return f'{name}, "{"error" if node.symbol == grammar.error else "missing"}": true'

    yield "["
    levels, comma = [iter(roots)], ""
    while levels:
        node = next(levels[-1], None)
        if node is None:
            levels.pop()
            yield "]}" if levels else "\n  ]"
            comma = ","
        elif node.rule is None:
            yield f"{comma}\n    {{{fields(node)}}}"
            comma = ","
        else:
            yield f"{comma}\n    {{{fields(node)}"
            if fold and (links := chain_end(node)[1]):
                for link in range(links):
                    node = node.children[0]
                    yield (", " if link else ', "folded": [') + f"{{{fields(node)}}}"
                yield "]"
            yield ', "children": ['
            levels.append(iter(node.children))
            comma = ""
