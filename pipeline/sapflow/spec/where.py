"""Parse SAS-style WHERE expressions. `sapflow.datasets.evaluate` gives them their meaning."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, lru_cache
from typing import Any

from pydantic_core import CoreSchema, core_schema

from sapflow.findings import where_of

MAX_DEPTH = 60
SAS_EPOCH = date(1960, 1, 1)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

_GRAMMAR = r"""
?start: any
?any: all ((_OR | "|") all)*
?all: negation ((_AND | "&") negation)*
?negation: (_NOT | "^" | "~") negation -> negate
    | predicate
?predicate: joined
    | joined (comparator joined)+ -> compare
    | joined [without] _IN "(" literal (","? literal)* ")" -> within
    | joined [without] _BETWEEN joined _AND joined -> between
    | joined _IS [without] (_MISSING | _NULL) -> missing
    | joined [without] _LIKE joined -> like
    | joined [without] (_CONTAINS | "?") joined -> contains
without: _NOT
!comparator: "=" | "^=" | "~=" | "!=" | "<>" | "<" | "<=" | ">" | ">=" | "=:"
    | _EQ | _NE | _LT | _LE | _GT | _GE
?joined: sum ("||" sum)*
?sum: product | sum "+" product -> add | sum "-" product -> subtract
?product: signed | product "*" signed -> multiply | product "/" signed -> divide
?signed: power | "-" signed -> minus
?power: atom | atom "**" signed -> raise_to
?atom: constant
    | NAME "(" any ("," any)* ")" -> call
    | NAME -> name
    | "(" any ")"
?literal: constant | "-" constant -> minus
?constant: NUMBER -> number | DATE -> date | TEXT -> text | "." -> dot

NAME: /[^\W\d]\w*/
NUMBER: /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i
DATE.2: /('[^']*'|"[^"]*")d\b/i
TEXT: /'([^']|'')*'|"([^"]|"")*"/
%ignore /\s+/
"""

_COMPARATORS = {"eq": "=", "ne": "^=", "~=": "^=", "!=": "^=", "<>": "^="}
_COMPARATORS |= {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_NAME = re.compile(r"[^\W\d]\w*")
_KEYWORDS = "and or not in between is missing null like contains eq ne lt le gt ge"


@dataclass(frozen=True)
class Node:
    """An operation, its operands, and its constant: a name, a literal or comparison signs."""

    operation: str
    operands: tuple["Node", ...] = ()
    value: Any = None


def names_in(node: Node) -> list[str]:
    if node.operation == "name":
        return [node.value]
    return list(dict.fromkeys(name for operand in node.operands for name in names_in(operand)))


class Expression:
    """A filter or formula from the spec. A bare variable name is the simplest one."""

    def __init__(self, text: str) -> None:
        self.text = " ".join(text.split())
        self.where = where_of(text)
        self.tree = Node("name", value=self.text.upper()) if _NAME.fullmatch(self.text) else _parse(text)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Expression({self.text!r})"

    @property
    def name(self) -> str | None:
        """The variable's name, if the expression is nothing more."""
        return self.tree.value if self.tree.operation == "name" else None

    @property
    def names(self) -> list[str]:
        """Every variable that the expression uses."""
        return names_in(self.tree)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> CoreSchema:
        def validate(value: object) -> "Expression":
            if isinstance(value, cls):
                return value
            if not isinstance(value, str):
                raise ValueError("expected a variable name or an expression")
            return cls(value)

        return core_schema.no_info_plain_validator_function(validate)


@cache
def _parser() -> Any:
    from lark import Lark

    # A keyword ends at a word boundary, or NOTDONE would read as `not DONE`.
    keywords = "".join(f"_{word.upper()}.3: /{word}\\b/i\n" for word in _KEYWORDS.split())
    return Lark(_GRAMMAR + keywords, parser="lalr", maybe_placeholders=True)


@lru_cache(maxsize=4096)
def _parse(text: str) -> Node:
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        return _node(_parser().parse(text), 0)
    except UnexpectedToken as error:
        problem = "it ends too soon" if error.token.type == "$END" else f"'{error.token}' is out of place"
    except UnexpectedCharacters as error:
        quote = error.char in "'\""
        problem = "a quotation mark is not closed" if quote else f"'{error.char}' is out of place"
    raise ValueError(f"cannot read the expression \"{text}\": {problem}. An example: ARM = 'A' and AGE >= 65")


def _node(tree: Any, depth: int) -> Node:
    if depth > MAX_DEPTH:
        raise ValueError(f"an expression may be nested at most {MAX_DEPTH} levels deep")
    operation, children = str(tree.data), [child for child in tree.children if child is not None]
    if operation in _LITERALS:
        return Node(operation, value=_LITERALS[operation](str(children[0]) if children else ""))
    if operation == "call":
        return Node("call", tuple(_node(child, depth + 1) for child in children[1:]), children[0].lower())
    signs = [str(child.children[0]).lower() for child in children if child.data == "comparator"]
    operands = [_node(child, depth + 1) for child in children if child.data not in ("comparator", "without")]
    node = Node(operation, tuple(operands), tuple(_COMPARATORS.get(sign, sign) for sign in signs))
    return Node("negate", (node,)) if any(child.data == "without" for child in children) else node


def _date_literal(token: str) -> float:
    text = token[1:-2].strip().upper()
    sas = re.fullmatch(r"(\d{1,2})([A-Z]{3})(\d{4})", text)
    try:
        day = datetime(int(sas[3]), MONTHS.index(sas[2]) + 1, int(sas[1])) if sas else None
        return float(((day or datetime.strptime(text, "%Y-%m-%d")).date() - SAS_EPOCH).days)
    except ValueError:
        raise ValueError(f"{token} is not a date. Write it as '02JAN2020'd") from None


_LITERALS: dict[str, Any] = {
    "name": str.upper,
    "number": float,
    "date": _date_literal,
    "text": lambda token: token[1:-1].replace(token[0] * 2, token[0]).rstrip(" "),
    "dot": lambda _: float("nan"),
}
