"""What a model and each of its keys mean: their docstrings."""

import ast
import inspect
import textwrap
from itertools import pairwise
from typing import cast

from sapflow.spec.options import Options


def descriptions(model: type[Options]) -> dict[str, str]:
    """The docstring under each field, in the class or its bases."""
    found = {}
    for base in reversed([base for base in model.__mro__ if issubclass(base, Options)]):
        body = cast(ast.ClassDef, ast.parse(textwrap.dedent(inspect.getsource(base))).body[0]).body
        for field, text in pairwise(body):
            if isinstance(field, ast.AnnAssign) and isinstance(text, ast.Expr):
                found[ast.unparse(field.target)] = " ".join(ast.literal_eval(text.value).split())
    return found


def summary(described: object) -> str:
    """The docstring of a model or of a kind's function, on one line."""
    return " ".join((described.__doc__ or "").split())
