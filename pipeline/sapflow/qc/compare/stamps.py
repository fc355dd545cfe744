"""Tell the page numbers and the date of the run from the rest of a title or footnote."""

import re

_DAY = (
    r"(?:\d{4}-\d\d-\d\d|\d\d?(?:[-/ ]?[a-z]{3,9}[-/ ]?|/\d\d?/)\d\d(?:\d\d)?"
    r"|(?:[a-z]{3,6}day, )?[a-z]{3,9} \d\d?, \d{4})"
)
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?: (?:UTC|GMT))?"
_DATE = re.compile(
    rf"(?i)(?<!\d)(?:{_CLOCK},? {{1,3}}{_DAY}(?: +\d{{1,5}}$)?|{_DAY}(?:(?:[T:, ]{{1,3}}| at ){_CLOCK})?)\b"
)
_PAGE = re.compile(
    r"(?i)^sapflow \d.*|page {0,5}(?:\d+|[x\0])? {0,5}(?:of|/)(?: {0,5}(?:\d+\b|y\b|\0)| *$)"
    r"|(?:^|  )page {0,5}\d*$|(?:page )?\0"
)
"""The reader gives a field that Word fills in as the character 0."""
_OF_THE_RUN = re.compile(
    r"(?i)(\b(run|generated|created|printed|produced|executed)( date)?(/time)?( on| at| by \w+ on)?:?"
    r"|\.(sas|r|py|rtf)\b[^a-z]*)[ (]*$"
)
_OF_THE_DATA = re.compile(r"(?i)(cut|extract|snapshot|lock|as of|transfer|data(base|set)? )[^.;\d]{0,25}$")
_APART = re.compile(r"(?i)(^|  |(^|  |[;,.] )date(/time)?: ?)$")
_LOOK_BACK = 60


def without_stamps(line: str) -> str:
    """A date is the run's if the words before it say so, or if it has a time of day and stands apart."""

    def unless_meant(date: re.Match[str]) -> str:
        before = line[max(0, date.start() - _LOOK_BACK) : date.start()]
        of_the_run = _OF_THE_RUN.search(before) or (":" in date[0] and _APART.search(before))
        return " " if of_the_run and not _OF_THE_DATA.search(before) else date[0]

    return without_page_numbers(_DATE.sub(unless_meant, line))


def without_page_numbers(line: str) -> str:
    return _PAGE.sub(" ", line)
