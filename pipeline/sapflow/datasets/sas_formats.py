"""Which SAS formats mark a number as a date, a datetime or a time."""

import re

import numpy as np

from sapflow.datasets.dates import SECONDS_PER_DAY
from sapflow.datasets.table import Floats, Type

_PATTERNS: dict[Type, str] = {
    # These come first: E8601DN and DTDATE show a date, but the value counts seconds.
    "datetime": r"(E|B|IS)8601(DN|DT|DX|DZ|LX)|DATETIME|DATEAMPM|DT[A-Z]+|MDYAMPM|NLDATM[A-Z]*|EURDFDT",
    "time": r"(E|B|IS)8601(TM|TX|TZ|LZ)|TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIM[A-Z]*",
    "date": r"(E|B|IS)8601DA|DATE|DAY|DOWNAME|JULDAY|JULIAN|MONNAME|MONTH|MONYY|QTRR?|YEAR|YYMON|NENGO|MINGUO"
    r"|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|WEEK(DATE|DATX|DAY|[UVW])|WORDDAT[EX]|NLDATE[A-Z]*"
    r"|EURDF[A-Z]+",
}
_FORMAT = re.compile(r"(.*?)(\d*)(?:\.(\d*))?", re.DOTALL)


def split_format(format: str) -> tuple[str, int, int]:
    """A format's name, width and decimals: DATE9. is ("DATE", 9, 0)."""
    match = _FORMAT.fullmatch(format.upper())
    assert match is not None
    return match[1], int(match[2] or 0), int(match[3] or 0)


def numeric_type(name: str, format: str, values: Floats) -> Type:
    """The type of a numeric SAS variable: by its format, or without one by ADaM's naming rule."""
    format_name = split_format(format)[0]
    if format_name == "TOD" and (np.abs(values) >= SECONDS_PER_DAY).any():  # it shows the time of either
        return "datetime"
    for type, pattern in _PATTERNS.items():
        if re.fullmatch(pattern, format_name):
            return type
    if format_name in ("", "BEST", "F") and name.endswith(("DT", "DTM")):
        return "date" if name.endswith("DT") else "datetime"
    return "number"
