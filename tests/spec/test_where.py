import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import Derived
from sapflow.datasets.evaluate import Evaluator
from sapflow.datasets.functions import Mismatch, truth
from sapflow.datasets.table import Column
from sapflow.spec.where import Expression

COLUMNS = {
    "X": Column.of([1, 2, 3, None], "number"),
    "T": Column.of(["ab", "it's", "B", ""], "text"),
    "D": Column.of([21915, 21916, 21946, None], "date"),  # 2020-01-01, 2020-01-02, 2020-02-01
    "NOTE": Column.of(["", "", "", ""], "text"),
}


def selected(text):
    return "".join(
        str(i + 1) for i, kept in enumerate(truth(Evaluator(COLUMNS, 4).evaluate(Expression(text).tree))) if kept
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x < 2", "14"),  # a missing value is below all others
        ("X ne 2", "134"),
        ("X <> 2 AND X ^= 1 and X ~= 3", "4"),
        ("X = .", "4"),
        ("X > .", "123"),
        ("X", "123"),
        ("1 < X <= 3", "23"),
        ("X between 3 and 2 and T ne 'B'", "2"),
        ("X not between 2 and 3", "14"),
        ("X in (1 3, -1, .)", "134"),
        ("T not in ('ab', \"B\")", "24"),
        ("T = 'it''s'", "2"),
        ("T = 'ab  '", "1"),
        ("T = ' '", "4"),
        ("T is not null", "123"),
        ("missing(T) | X eq 1", "14"),
        ("not X = 1 and X = 2 or X = 3", "23"),
        ("X = 1 or X = 2 and X = 3", "1"),
        ("T like '_b%'", "1"),
        ("T like '%t%s'", "2"),
        ("upcase(T) contains 'B'", "13"),
        ("T =: 'it'", "2"),
        ("-X ** 2 + 2 * 3 = 2", "2"),
        ("X / 0 is missing", "1234"),
        ("X / 10 = 0.1 + 0.2", "3"),
        ("min(X, 2) = 2", "234"),
        ("D >= '02JAN2020'd", "23"),
        ("D = '2020-01-02'", "2"),
        ("D - '01jan2020'D = 31 and month(D + 29) = 3", "3"),
        ("substr(T, 2, 1) || X = 'b1'", "1"),
        ("ifn(T = 'B', 1, 0)", "3"),
        ("NOTE = 5 or NOTE > D or NOTE = 'x'", ""),
    ],
)
def test_sas_rules(text, expected):
    assert selected(text) == expected


@pytest.mark.parametrize("text", ["T = 1", "X = 'a'", "D > 5", "T", "T + 1", "uppcase(T)", "abs(X, X)", "D = 'soon'"])
def test_types_that_do_not_fit_are_refused(text):
    with pytest.raises(Mismatch):
        selected(text)


@pytest.mark.parametrize(
    "text",
    [
        "X =",
        "X == 1",
        "T = 'a",
        "X = 1 andX = 2",
        "__import__('os').system('x')",
        "D > '31FEB2020'd",
        "not " * 100 + "X",
    ],
)
def test_bad_syntax_is_refused(text):
    with pytest.raises(ValueError, match=r"cannot read|not a date|nested"):
        Expression(text)


def test_a_filter_that_a_missing_value_or_letter_case_decides_is_reported(tmp_path):
    def checks(where):
        spec = f'populations: {{p: {{where: "{where}"}}}}'
        return Derived(tmp_path, spec, True, adsl="USUBJID,AGE,ARM\n1,50,Drug\n2,,DRUG").checks

    assert checks("AGE < 65") == ["missing_compared"]
    assert checks("AGE is not missing and AGE < 65") == checks("AGE >= 65") == checks("upcase(ARM) = 'DRUG'") == []
    assert checks("ARM = 'Drug'") == ["letter_case"]


WORDS = "X T D NOTE ( ) , = < >= + - * / ** || and or not in is missing between like 1 1e308 . 'a' '' '01JAN2020'd"
CALLS = "min( year( substr( ifn( datepart( timepart( input( index( coalesce( log( upcase("


@given(st.lists(st.sampled_from(f"{WORDS} {CALLS}".split()), max_size=9).map(" ".join) | st.text(max_size=20))
def test_any_text_gives_an_answer_or_a_clear_error(text):
    try:
        expression = Expression(text)
        column = Evaluator(dict.fromkeys(expression.names, COLUMNS["X"]) | COLUMNS, 4).evaluate(expression.tree)
    except (ValueError, Mismatch) as error:
        assert type(error) in (ValueError, Mismatch) and str(error)
    else:
        assert len(column.texts()) == 4
