from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from sapflow.datasets import dates

PIECES = "2020 0000 9999 02 29 30 13 00 1 - -- / . T : 24 60 61 JAN feb UNK PM Z +01:00 ٣ ²"


@given(st.dates(date(1000, 1, 1), date(3999, 12, 31)))
def test_each_spelling_of_a_date_gives_that_date(day):
    spellings = [(f"{day:{form}}", None) for form in ("%Y-%m-%d", "%d%b%Y", "%d-%b-%Y", "%B %d, %Y", "%Y/%m/%d 23:59")]
    for text, order in [*spellings, (f"{day:%d.%m.%Y}", "dmy"), (f"{day:%m/%d/%Y}", "mdy")]:
        assert dates.parse_date(text, order).earliest == (day - date(1960, 1, 1)).days


@given(
    st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join) | st.text(max_size=12),
    st.sampled_from([None, "dmy", "mdy"]),
)
def test_any_text_is_a_possible_date_or_none(text, order):
    parts = dates.parse_date(text, order)
    if parts is not None and parts.year is not None:
        assert 0 <= parts.latest - parts.earliest <= 365
        assert f"{parts.year:04}" in "".join(str(int(c)) if c.isdecimal() else c for c in text)
    assert 0 <= (dates.parse_time(text) or 0) < dates.SECONDS_PER_DAY
