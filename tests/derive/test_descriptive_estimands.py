"""Estimands that are stated in words, and the records that their hypothetical strategies leave out."""

import pytest

from helpers import Derived, sapflow, write_study

SPEC = """
populations: {all: {}}
columns: {arm: {variable: ARM}}
datasets:
  adsl:
  adpc:
    variables:
      AFTER: {kind: intercurrent_event, estimand: PK, same_day: TIME = 'peak'}
      USED: {kind: formula, value: "ifc(AFTER = '', 'Y', 'N')"}
outputs: [{id: L, title: L, kind: listing, population: all, dataset: adpc, variables: [AFTER], where: USED = 'Y'}]
estimands:
  PK:
    population: all
    columns: arm
    control: B
    intercurrent_events:
      Dosing error: {strategy: hypothetical, date: ERRDT}
      New therapy: {strategy: hypothetical, date: NACTDT}
      End of treatment: {strategy: treatment_policy, date: EOTDT}
    summary: descriptive
    in_words: {variable: Concentrations, summary: Means}
"""
DATA = {
    "adsl": "USUBJID,ARM,ERRDT,NACTDT,EOTDT\n1,A,2020-03-01,2020-02-01,\n2,B,,,2020-01-01",
    "adpc": "USUBJID,ADT,TIME\n1,2020-02-01,trough\n1,2020-02-01,peak\n1,2020-04-01,trough\n1,,peak\n2,2020-04-01,peak",
}


def test_a_record_names_the_first_hypothetical_event_that_it_follows(tmp_path):
    derived = Derived(tmp_path, SPEC, **DATA)
    assert derived.values("adpc", "AFTER") == ["", "New therapy", "New therapy", "", ""]
    assert derived.checks == ["undated_record"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("intercurrent_event, estimand: PK, same_day:", "flag, where:", "nothing applies"),
        ("hypothetical, date: ERRDT", "composite, date: ERRDT", "only treatment policy"),
        ("summary: descriptive", "summary: risk_ratio", "go together"),
        (", where: USED = 'Y'", "", "nothing applies"),
        ("outputs: [", "outputs: [{id: T, kind: rate_comparison, title: T, estimand: PK}, ", "is descriptive"),
    ],
)
def test_a_statement_that_nothing_would_carry_out_is_refused(tmp_path, old, new, message):
    result = sapflow("check", write_study(tmp_path, SPEC.replace(old, new), **DATA))
    assert result.exit_code == 2
    assert message in " ".join(result.output.split())
