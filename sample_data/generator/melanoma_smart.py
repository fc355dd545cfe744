"""A two-stage melanoma trial. Two rules are planted for Q-learning to find: the combination helps mainly where
PD-L1 is negative, and a responder whose tumors have shrunk most loses nothing by stopping."""

import math
from datetime import date

from sample_data.generator.tables import Dice, Row, Tables, after

SINGLE, COMBINATION = "Anti-PD-1", "Combination"
_OPENS, _CLOSES = date(2020, 1, 6), date(2023, 7, 6)
_SURVIVAL = {
    (SINGLE, "Non-responder"): {"Ipilimumab": 0.62, "Anti-PD-1 + ipilimumab": 0.72},
    (SINGLE, "Responder"): {"Continue": 0.88, "Discontinue": 0.82},
    (COMBINATION, "Non-responder"): {"Standard of care": 0.72},
    (COMBINATION, "Responder"): {"Continue": 0.92, "Discontinue": 0.85},
}
"""For a year of the second stage, at average risk."""


def _days_left(dice: Dice, survival: float, risk: float) -> int:
    return math.ceil(dice.expovariate(-math.log(survival) * risk / 365.25))


def _subject(dice: Dice) -> Row:
    arm, start = dice.choice([SINGLE, COMBINATION]), after(_OPENS, dice.randint(0, 364))
    positive, high_ldh = dice.chance(0.45), dice.chance(0.35)
    row: Row = {
        "AGE": min(89, max(21, round(dice.gauss(61, 12)))),
        "SEX": dice.pick({"M": 62, "F": 38}),
        "ECOG": dice.pick({0: 72, 1: 28}),
        "PDL1": "Positive" if positive else "Negative",
        "LDH": "Elevated" if high_ldh else "Normal",
        "RANDDT": start,
        "TRT01P": arm,
        **dict.fromkeys(["RESPDT", "RESPW12", "PCHGW12", "RAND2DT", "TRT02P"]),
    }
    risk = (1.5 if high_ldh else 0.8) * (1 if arm == COMBINATION else 0.6 if positive else 1.5)
    followed = min((_CLOSES - start).days, _days_left(dice, 0.97, 1))
    death, assessed = _days_left(dice, 0.8, risk), 84 + dice.randint(-3, 7)
    if min(death, followed) > assessed:
        responds = dice.chance(0.55 if arm == COMBINATION else 0.4)
        response = "Responder" if responds else "Non-responder"
        change = dice.randint(-100, -30) if responds else dice.randint(-29, 60)
        offered = _SURVIVAL[arm, response]
        then = dice.choice(list(offered))
        row |= {"RESPDT": after(start, assessed), "RESPW12": response, "PCHGW12": change, "TRT02P": then}
        if len(offered) > 1:
            row["RAND2DT"] = after(start, assessed)
        if then == "Discontinue":
            risk *= math.exp((change + 65) / 25)
        death = assessed + _days_left(dice, offered[then], risk)
    end = after(start, min(death, followed))
    status = "Died" if death <= followed else "Alive at the end of the study" if end == _CLOSES else "Lost to follow-up"
    return row | {"DTHDT": end if death <= followed else None, "LSTALVDT": end, "EOSDT": end, "EOSSTT": status}


def melanoma_smart(subjects: int = 570) -> Tables:
    tables = Tables()
    for number in range(1, subjects + 1):
        tables.add("adsl", f"SYN-{number:05}", **_subject(Dice(f"melanoma {number}")))
    return tables


STUDIES = {"melanoma_smart": melanoma_smart}
