"""The data cut, snapshots and triggers. Day 1 is 2020-01-01."""

import random
from datetime import date, timedelta

import pandas as pd
import pytest

from helpers import ROOT, SPECS, Results, day, read_adam, read_csv, sapflow, succeed, write_study
from sapflow.findings import InputError
from sapflow.run.prepare import prepare
from sapflow.run.views import View

ADSL = """
USUBJID,TRTSDT,DTHDT,DTHFL,DTHCAUS,LSTALVDT,EOTSTT,EOTDT,VISITDT
1,2020-01-01,2020-07-05,Y,Cancer,2020-07-05,DISCONTINUED,2020-07-01,2020-03-01
2,2020-06-30,2020-06-30,Y,Stroke,2020-06-30,DISCONTINUED,2020-06-30,
3,2020-07-01,,,,2020-09-01,ONGOING,,
"""
RULES = """
cut:
  adsl:
    date: TRTSDT
    clear: {DTHDT: DTHCAUS, EOTDT: {EOTSTT: ONGOING}}
    cap: LSTALVDT
"""


def cut(folder, spec, view=None, **datasets):
    """The records that a cut leaves, as comma-separated text by dataset."""
    prepared = prepare(write_study(folder, spec, **datasets), None, view=view or View(cutoff="2020-06-30"))
    prepared.refuse_errors()
    return {
        name: [",".join(row) for row in zip(*(column.texts() for column in data.columns.values()), strict=True)]
        for name, data in prepared.study.data.items()
    } | {"checks": [finding.check for finding in prepared.findings]}


def test_later_facts_are_rolled_back_and_the_cut_day_is_kept_whole(tmp_path):
    adlb = "USUBJID,ADTM,DTHDT\n1,2020-06-30T23:59,2020-07-05\n1,2020-07-01T00:00,2020-07-05\n3,2020-06-01T08:00,"
    left = cut(tmp_path, RULES + "  adlb: ADTM", adsl=ADSL, adlb=adlb)
    assert left["adsl"] == [
        "1,2020-01-01,,,,2020-06-30,ONGOING,,2020-03-01,2020-06-30",
        "2,2020-06-30,2020-06-30,Y,Stroke,2020-06-30,DISCONTINUED,2020-06-30,,2020-06-30",
    ]
    assert (left["adlb"], left["checks"]) == (["1,2020-06-30T23:59:00,"], [])  # the copy of DTHDT follows ADSL's rule


@pytest.mark.parametrize(
    ("rule", "kept"), [("earliest", ["2020", "2020---23", "2020-05", "2020-06", ""]), ("latest", ["2020-05", ""])]
)
def test_partial_dates_follow_the_stated_rule_and_undated_records_stay_with_a_warning(tmp_path, rule, kept):
    adae = [{"USUBJID": 1, "AESTDTC": text} for text in ["2020", "2020---23", "2020-05", "2020-06", "2020-07", ""]]
    spec = RULES + f"  adae: {{date: AESTDTC, partial_dates: {rule}}}"
    left = cut(tmp_path, spec, View(cutoff="2020-06-15"), adsl=ADSL, adae=adae)
    assert (left["adae"], left["checks"]) == ([f"1,{text}" for text in kept], ["cut_undated"])


def test_an_event_that_ends_later_is_ongoing_also_under_the_files_own_name(tmp_path):
    adae = "USUBJID,AESTDTC,STOP,AEENDY,AEOUT,GRADE\n1,2020-06,2020-07-05,187,FATAL,5\n1,2020-06,2020-07,,RESOLVED,2"
    spec = RULES + "  adae: {date: AESTDTC, clear: {AEENDTC: {AEOUT: ONGOING, GRADE: {5: 4}}}}\n"
    spec += "datasets: {adsl: adsl, adae: {columns: {AEENDTC: STOP}}}"
    assert cut(tmp_path, spec, adsl=ADSL, adae=adae)["adae"] == ["1,2020-06,,,ONGOING,4,", "1,2020-06,,,ONGOING,2,"]


def test_a_later_death_leaves_no_trace_in_a_dataset_that_lacks_its_date(tmp_path):
    adae = "USUBJID,AESTDTC,AEOUT,DTHFL,DTHCAUS,EOTSTT\n"
    adae += "2,2020-06-30,FATAL,Y,Stroke,DISCONTINUED\n1,2020-06-01,FATAL,Y,Cancer,DISCONTINUED"
    spec = RULES + "  adae: {date: AESTDTC, clear: {DTHDT: {AEOUT: {FATAL: OPEN}}}}"
    left = cut(tmp_path, spec, adsl=ADSL, adae=adae)
    assert left["adae"] == ["2,2020-06-30,FATAL,Y,Stroke,DISCONTINUED", "1,2020-06-01,OPEN,,,ONGOING"]
    assert left["checks"] == []


@pytest.mark.parametrize(("limit", "checks"), [("", ["cut_imputed"]), (", not_after: DCUTDT", [])])
def test_a_date_imputed_beyond_the_cutoff_is_a_finding(tmp_path, limit, checks):
    spec = "cut: {adsl: {date: undated, clear: DTHDTC}}\n"
    spec += f"variables: {{DTHDT: {{kind: date, of: DTHDTC, missing_day: last{limit}}}}}"
    assert cut(tmp_path, spec, View(cutoff="2020-06-15"), adsl="USUBJID,DTHDTC\n1,2020-06")["checks"] == checks


def test_a_cutoff_before_every_subject_is_a_finding(tmp_path):
    assert cut(tmp_path, RULES, View(cutoff="2002-06-30"), adsl=ADSL)["checks"] == ["cut_empty"]


def test_a_rule_that_clears_a_date_within_the_cutoff_says_so(tmp_path):
    spec = "cut: {adsl: {date: undated, clear: {LSTALVDT: {LSTALVDT: DCUTDT, DTHDT: }}}}"
    left = cut(tmp_path, spec, adsl="USUBJID,DTHDT,LSTALVDT\n1,2020-06-01,2020-08-01")
    assert (left["adsl"], left["checks"]) == (["1,,2020-06-30,2020-06-30"], ["cut_conflict"])


@pytest.mark.parametrize(
    ("spec", "cutoff", "cause"),
    [
        (RULES, "2020-06-30", "adrs has no cut rule"),
        (RULES + "  adrs: undated", "2020-06-30", "adrs.csv row 2: subject 1: ADT is after the cutoff in 1 records"),
        (RULES.replace("LSTALVDT", "LSTALIVE") + "  adrs: ADT", "2020-06-30", "LSTALVDT is after the cutoff"),
        (RULES + "  adrs: ADTT", "2020-06-30", "Did you mean 'ADT'?"),
        (RULES + "  adrs: NOTE", "2020-06-30", "row 2: subject 1: NOTE: 'soon' is not a date"),
        (RULES + "  adrs: ADT\n  adlb: ADT", "2020-06-30", "unknown dataset 'adlb'"),
        (RULES + "  adrs: ADT", "30/06/2020", "--cutoff: '30/06/2020' is not a date such as"),
    ],
)
def test_what_could_leak_is_refused(tmp_path, spec, cutoff, cause):
    with pytest.raises(InputError) as error:
        cut(tmp_path, spec, View(cutoff=cutoff), adsl=ADSL, adrs="USUBJID,ADT,NOTE\n1,2020-08-01,soon")
    assert cause in str(error.value)


def test_each_subject_is_cut_at_their_own_day_and_a_blank_keeps_everything(tmp_path):
    records = "USUBJID,ADT\n1,2020-02-29\n1,2020-03-01\n1,2020-03-02\n3,2020-09-01"
    spec = RULES + "  adlb: ADT\n  adex: ADT\nsnapshots: {visit: {per_subject: {date: VISITDT, day_before: adex}}}"
    left = cut(tmp_path, spec, View("visit"), adsl=ADSL, adlb=records, adex=records)
    assert left["adlb"] == ["1,2020-02-29", "1,2020-03-01", "3,2020-09-01"]
    assert left["adex"] == ["1,2020-02-29", "3,2020-09-01"]
    assert [row.split(",")[-1] for row in left["adsl"]] == ["2020-03-01", "", ""]


EVENTS = """
cut: {adsl: {date: TRTSDT, cap: LSTALVDT}, adlb: ADT}
endpoints:
  PSA: {kind: measurements, dataset: adlb, adam: adpsa}
  PROG: {kind: psa_progression, measurements: PSA}
  TTP: {kind: time_to_psa_progression, progression: PROG}
snapshots: {look: {events: {endpoint: TTP, count: COUNT}}}
"""


@pytest.mark.parametrize(("count", "cutoff"), [(1, 110), (2, 110), (3, 140)])
def test_the_cutoff_at_the_nth_event_is_the_day_on_which_it_was_known(tmp_path, count, cutoff):
    # Subject 1 progresses on day 100, which is confirmed on day 140. The other two need no confirmation.
    values = [(1, 1, 10), (1, 50, 4), (1, 100, 8), (1, 140, 9), (2, 1, 10), (2, 110, 20), (3, 1, 10), (3, 110, 20)]
    adlb = [{"USUBJID": subject, "ADT": day(number), "AVAL": value} for subject, number, value in values]
    adsl = [{"USUBJID": subject, "TRTSDT": day(1), "LSTALVDT": day(200)} for subject in (1, 2, 3)]
    left = cut(tmp_path, EVENTS.replace("COUNT", str(count)), View("look"), adsl=adsl, adlb=adlb)
    assert left["adsl"][0].endswith(day(cutoff))
    with pytest.raises(InputError, match="needs 4 events of TTP, but the data hold 3"):
        cut(tmp_path, EVENTS.replace("COUNT", "4"), View("look"), adsl=adsl, adlb=adlb)


REPORT = """
populations: {all: {label: Everyone}}
columns: {arm: {variable: ARM, total: true}}
cut: {adsl: TRTSDT}
snapshots:
  first:
    label: First Look
    cutoff: 2020-04-30
    subjects: {where: TRTSDT <= DCUTDT - 112, label: 16 Weeks}
    outputs: "1.*"
outputs:
  - {id: "1.1", kind: summary_table, title: Age, population: all, rows: [AGE]}
  - {id: "2", extends: "1.1"}
  - id: "1.2"
    kind: trigger_table
    title: Triggers
    columns: arm
    triggers:
      - {label: Safety, date: TRTSDT + 56, subjects: {A: 2, B: 2, Total: 4}, whichever_first: true, repeat_months: 1}
      - {label: Half, date: TRTSDT + 112, subjects: {A: 3, B: 6}, percent: 50}
      - {label: All, date: TRTSDT + 112, subjects: {A: 1}, everyone: true}
"""


def test_a_snapshot_chooses_subjects_and_outputs_judges_its_triggers_and_is_named_on_each_page(tmp_path):
    # The cutoff is day 121, so day 9 is the last first dose that is 112 days before it.
    starts = [("A", 1), ("A", 9), ("A", 10), ("B", 65), ("B", 66), ("B", 122)]
    adsl = [{"USUBJID": i, "ARM": arm, "AGE": 60, "TRTSDT": day(start)} for i, (arm, start) in enumerate(starts)]
    spec, out = write_study(tmp_path, REPORT, adsl=adsl), tmp_path / "out"
    succeed("run", spec, "--snapshot", "first", "--out", out, "--formats", "rtf,html")
    results = Results(out)
    assert (results.line(output="1.1"), {row["output"] for row in results.rows}) == ("2", {"1.1", "1.2"})
    assert [results.line(*row, output="1.2") for row in results.row_labels("1.2")] == [
        f"2 | 3 | Yes | {day(65)}",
        f"2 | 1 | No | {day(122)}",
        f"4 | 4 | Yes | {day(121)}",
        "Yes | 2020-03-05",
        "2020-05-05",
        f"2 | 2 | Yes | {day(121)}",
        "3 | 0 | No",
        f"3 | 2 | No | {day(122)}",
    ]
    for page in ("tlf/1.1.rtf", "tlf/1.2.rtf", "html/1.1.html", "index.html"):
        assert "Snapshot: First Look; Data cutoff: 2020-04-30" in (out / page).read_text(encoding="utf-8")
    assert "Everyone, 16 Weeks" in (out / "tlf" / "1.1.rtf").read_text()
    counts = [(row["action"], row["records"]) for row in read_csv(out / "results" / "cut.csv")]
    assert counts == [("read", "6"), ("dropped as later", "1"), ("kept", "5")]
    assert "Not part of the snapshot" in sapflow("run", spec, "--snapshot", "first", "--only", "2").stderr
    assert "Did you mean 'first'?" in sapflow("check", spec, "--snapshot", "frist").stderr


def with_another_future(source, target, cutoff, draw):
    """The starter's data, with every fact after the cutoff moved, changed, removed or added."""

    def later():
        return (date.fromisoformat(cutoff) + timedelta(draw.choice([1, 1, 2, 20, 200]))).isoformat()

    data = {path.stem: pd.read_csv(path, dtype=str, keep_default_na=False) for path in source.glob("*.csv")}
    adsl = data["adsl"]
    alive = list(adsl.index[(adsl["LSTALVDT"] > cutoff) & (adsl["TRTSDT"] <= cutoff)])
    gone = set(adsl["USUBJID"][(adsl["TRTSDT"] > cutoff)].iloc[::2])
    for row in alive:
        for name in ("DTHDT", "NACTDT"):
            if not "" < adsl.loc[row, name] <= cutoff:
                adsl.loc[row, name] = draw.choice(["", later()])
        adsl.loc[row, "LSTALVDT"] = later()
    values = {"AVALC": ["CR", "PR", "PD", "NE"], "AVAL": ["0.1", "900"], "EXDOSE": ["0", "75"]}
    target.mkdir()
    for name, frame in data.items():
        dated = "ASTDT" if name == "adex" else "ADT"
        if name != "adsl":
            past = frame[frame[dated] <= cutoff].copy()
            if name == "adex":
                past["AENDT"] = [later() if end > cutoff else end for end in past["AENDT"]]
            future = frame.sample(len(frame), replace=True, random_state=draw.randrange(999))
            for column in {dated, *values} & set(frame):
                future[column] = [draw.choice(values[column]) if column in values else later() for _ in future.index]
            frame = pd.concat([past, future.assign(AENDT=future[dated]) if name == "adex" else future])
        frame[~frame["USUBJID"].isin(gone)].to_csv(target / f"{name}.csv", index=False)
    return len(alive)


@pytest.mark.parametrize("seed", range(3))
def test_changing_only_facts_after_the_cutoff_changes_no_result(tmp_path, seed):
    draw, source = random.Random(seed), ROOT / "sample_data" / "starter_prostate"
    cutoff = (date(2021, 8, 1) + timedelta(draw.randrange(200))).isoformat()
    assert with_another_future(source, tmp_path / "data", cutoff, draw) > 10
    results = []
    for data, out in ((source, tmp_path / "a"), (tmp_path / "data", tmp_path / "b")):
        arguments = "--data", data, "--cutoff", cutoff, "--out", out, "--formats", "xlsx", "--jobs", 1
        succeed("run", SPECS / "starter_prostate.yaml", *arguments)
        derived = {  # SRCSEQ is a row number, which later records shift
            (path.stem, key): repr([{n: v for n, v in record.items() if n != "SRCSEQ"} for record in records])
            for path in out.glob("adam/*.xpt")
            for key, records in read_adam(out, path.stem, "USUBJID").items()
        }
        results.append(((out / "results" / "ard.csv").read_bytes(), derived))
    assert results[0] == results[1]


def test_the_mcrpc_interim_population_is_those_first_dosed_16_weeks_before_the_cutoff(tmp_path):
    arguments = "--snapshot", "interim", "--only", "14.1.0,14.1.3.2", "--formats", "xlsx", "--jobs", 1
    succeed("run", SPECS / "mcrpc_phase2.yaml", *arguments, "--out", tmp_path)
    adsl = pd.read_csv(ROOT / "sample_data" / "mcrpc" / "adsl.csv").dropna(subset="TRTSDT").fillna("9")
    early, results = adsl[adsl["TRTSDT"] <= "2018-11-08"], Results(tmp_path)  # 112 days before 2019-02-28
    everyone = "All Cohorts", "Total"
    assert results.value("14.1.3.2", (), everyone, "N") == len(early)
    stopped = results.value("14.1.3.2", "Discontinued study therapy", everyone, "n")
    assert stopped == (early["EOTDT"] <= "2019-02-28").sum()
    row = "Interim analysis: 16 weeks, in half of the planned subjects", "Cohort B"
    assert results.line(*row, output="14.1.0").startswith(f"43 | {(early['COHORT'] == 'B').sum()} | Yes")
