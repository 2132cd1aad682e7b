"""Reads pairs of a generated parser and its inputs as JSON, and answers with what each parse gave."""

import json
import sys
from importlib.util import find_spec, module_from_spec, spec_from_file_location


def describe(node):
    if node.rule is None:
        return [node.symbol, node.text, node.line, node.column]
    return [node.symbol, node.rule.number, len(node.children)]


def answer(parser, text):
    applied = []
    try:
        root = parser.parse(text, on_rule=lambda rule: applied.append(rule.number))
    except parser.ParseError as error:
        message = error.message if len(error.text) < 20 else None
        return {
            "applied": applied,
            "error": [error.kind, [error.line, error.column], error.text, error.expected, message],
        }
    except parser.LoopError:
        return {"loops": True}
    return {"applied": applied, "tree": [describe(node) for node in root.walk()]}


def load(path):
    spec = spec_from_file_location("parser", path)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if __name__ == "__main__":
    assert not sys.flags.no_site or not (find_spec("lrdbg") or find_spec("regex"))
    jobs = [(load(path), texts) for path, texts in json.load(sys.stdin)]
    json.dump([[answer(parser, text) for text in texts] for parser, texts in jobs], sys.stdout)
