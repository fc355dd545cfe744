"""Seeded properties: each rule agrees with a plain restatement of it, and the order of rows never matters."""

import random
from fractions import Fraction

import pytest

from helpers import ROOT, SPECS, Derived, day, read_csv, succeed, write_study

SUBJECTS = 400


def plain_best(scans, gap, max_ne, max_sd, minimum):
    """Tries every pair. Scans are (days from the origin, response), up to the first PD."""

    def confirmed(i, by):
        for j in range(i + 1, len(scans)):
            between = [response for _, response in scans[i + 1 : j]]
            run = [response for _, response in scans[i : j + 1] if response in ("CR", "PR")]
            if (
                scans[j][1] in by
                and scans[j][0] - scans[i][0] >= gap
                and set(between) <= {*by, "NE", *(["SD"] if "PR" in by else [])}
                and between.count("NE") <= max_ne
                and between.count("SD") <= max_sd
                and run == sorted(run, reverse=True)
            ):
                return True
        return False

    tests = {
        "CR": lambda i, days, response: response == "CR" and confirmed(i, ["CR"]),
        "PR": lambda i, days, response: response == "PR" and confirmed(i, ["CR", "PR"]),
        "SD": lambda i, days, response: response in ("CR", "PR", "SD") and days >= minimum,
        "PD": lambda i, days, response: response == "PD",
        "NE": lambda i, days, response: True,
    }
    met = ((result, scan[0] + 1) for result, test in tests.items() for i, scan in enumerate(scans) if test(i, *scan))
    return next(met, ("NE", None))


def plain_pfs(scans, death, therapy, longest_gap):
    event = min([days for days, response in scans if response == "PD"] + [death or 9999])
    seen = [0] + [days for days, response in scans if response not in ("NE", "PD")]
    if therapy is not None and therapy < event:
        return max(days for days in seen if days <= therapy) + 1, 1
    return (max(seen) + 1, 1) if event == 9999 or event - max(seen) > longest_gap else (event + 1, 0)


@pytest.mark.parametrize("seed", range(4))
def test_response_and_pfs_agree_with_a_plain_version(tmp_path, seed):
    dice = random.Random(seed)
    rule = dice.choice([21, 28]), dice.randint(0, 2), dice.randint(0, 1), dice.choice([35, 42])
    adsl, adrs, expected = [], [], []
    for number in range(SUBJECTS):
        subject, elapsed, scans = f"S{number:03}", 0, []
        for _ in range(dice.randint(0, 7)):
            elapsed += dice.choice([7, 14, 20, 21, 27, 28, 42, 70, 71])
            scans.append((elapsed, dice.choices(["CR", "PR", "SD", "NE", "PD"], [3, 4, 2, 2, 1])[0]))
        death = elapsed + dice.randint(1, 90) if dice.random() < 0.4 else None
        therapy = 7 * dice.randint(1, 30) if dice.random() < 0.4 else None
        adsl.append(
            {
                "USUBJID": subject,
                "TRTSDT": day(1),
                "DTHDT": day(death and death + 1),
                "NACTDT": day(therapy and therapy + 1),
            }
        )
        adrs += [{"USUBJID": subject, "ADT": day(days + 1), "AVALC": response} for days, response in scans]
        scans = scans[: next((i + 1 for i, scan in enumerate(scans) if scan[1] == "PD"), None)]
        untreated = [scan for scan in scans if therapy is None or scan[0] <= therapy]
        expected.append((plain_best(untreated, *rule), plain_pfs(scans, death, therapy, 70)))
    dice.shuffle(adrs)
    spec = """
    endpoints:
      OVR: {kind: tumor_assessments, disease_after_cr: as_recorded}
      BOR: {kind: best_overall_response, assessments: OVR, new_therapy: NACTDT,
            confirm: {days: %d, max_ne: %d, max_sd: %d}, sd_minimum_days: %d}
      PFS: {kind: progression_free_survival, assessments: OVR,
            censor: {new_therapy: NACTDT, missed_assessments: {gaps: {days: 70}}}}
    """
    derived = Derived(tmp_path, spec % rule, adsl=adsl, adrs=adrs)
    pairs = zip(derived.rows("adrs", "BOR"), derived.rows("adtte"), strict=True)
    assert [((best["AVALC"], best["ADY"]), (pfs["AVAL"], pfs["CNSR"])) for best, pfs in pairs] == expected
    assert len({best for (best, _), _ in expected}) == 5


def plain_psa(baseline, values):
    """In exact arithmetic: whether there is a response, and the day of progression."""

    def confirmed_on(i, test):
        late = [j for j in range(i, len(values)) if values[j][0] - values[i][0] >= 21]
        return values[late[0]][0] if late and all(test(value) for _, value in values[i : late[0] + 1]) else None

    progressions = []
    for i, (days, value) in enumerate(values):
        nadir = min([baseline] + [earlier for _, earlier in values[:i]])

        def risen(value, nadir=nadir):
            return value >= nadir + 2 and 4 * value >= 5 * nadir

        if days >= 84 and risen(value) and (nadir == baseline or confirmed_on(i, risen)):
            progressions.append(days)
    confirmations = filter(None, (confirmed_on(i, lambda value: 2 * value <= baseline) for i in range(len(values))))
    responded = any(days < min(progressions, default=9999) for days in confirmations)
    return "Y" if responded else "N", min(progressions, default=None)


@pytest.mark.parametrize("seed", range(3))
def test_psa_rules_agree_with_exact_arithmetic(tmp_path, seed):
    dice, levels = (
        random.Random(seed),
        ["2.1", "4.1", "4.4", "6.1", "8.1", "8.8", "10.1", "11.0", "12.2", "17.6"],
    )
    adlb, expected = [], []
    for number in range(SUBJECTS):
        days = [0, *sorted(dice.sample(range(7, 190, 7), dice.randint(0, 8)))]
        texts = dice.choices(levels, k=len(days))
        adlb += [{"USUBJID": f"S{number:03}", "ADT": day(d + 1), "AVAL": t} for d, t in zip(days, texts, strict=True)]
        expected.append(plain_psa(Fraction(texts[0]), list(zip(days[1:], map(Fraction, texts[1:]), strict=True))))
    spec = """
    conventions: {duration_adds_one_day: false}
    endpoints:
      PSA: {kind: measurements, dataset: adlb, adam: adpsa}
      PROG: {kind: psa_progression, measurements: PSA}
      RESP: {kind: psa_response, measurements: PSA, before: PROG}
      TTPSA: {kind: time_to_psa_progression, progression: PROG}
    """
    adsl = [{"USUBJID": f"S{number:03}", "TRTSDT": day(1)} for number in range(SUBJECTS)]
    derived = Derived(tmp_path, spec, adsl=adsl, adlb=dice.sample(adlb, len(adlb)))
    times = [None if row["CNSR"] else row["AVAL"] for row in derived.rows("adtte")]
    assert list(zip(derived.values("adpsa", "AVALC", "RESP"), times, strict=True)) == expected


def test_dose_intensity_agrees_with_a_diary_of_each_day(tmp_path):
    dice, adex, expected = random.Random(1), [], []
    for number in range(100):
        diary, today = {}, 1
        for dose in [160, *dice.choices([0, 80, 120, 160], k=dice.randint(0, 5))]:
            last = today + dice.randint(0, 40)
            adex.append(
                {
                    "USUBJID": f"S{number:03}",
                    "EXTRT": "X",
                    "ASTDT": day(today),
                    "AENDT": day(last),
                    "EXDOSE": dose,
                }
            )
            diary |= dict.fromkeys(range(today, last + 1), dose) if dose else {}
            today = last + dice.randint(1, 9)
        expected.append(100 * sum(diary.values()) / (160 * max(diary)))
    spec = "endpoints: {EX: {kind: exposure, drugs: {X: {planned_dose: 160, cycle_days: 1}}}}"
    adsl = [{"USUBJID": f"S{number:03}"} for number in range(100)]
    derived = Derived(tmp_path, spec, adsl=adsl, adex=dice.sample(adex, len(adex)))
    assert derived.values("adexsum", "AVAL", "RDI") == pytest.approx(expected)


@pytest.mark.parametrize("study", ["starter_prostate", "starter_recist"])
def test_the_order_of_rows_never_matters(tmp_path, study):
    dice, results = random.Random(study), []
    for attempt in ("sorted", "shuffled"):
        tables = {path.stem: read_csv(path) for path in (ROOT / "sample_data" / study).glob("*.csv")}
        if attempt == "shuffled":
            tables = {name: dice.sample(rows, len(rows)) for name, rows in tables.items()}
        write_study(tmp_path / attempt, "", **tables)
        succeed(
            "run",
            SPECS / f"{study}.yaml",
            "--data",
            tmp_path / attempt,
            "--out",
            tmp_path / attempt / "run",
            "--formats",
            "xlsx",
        )
        results.append((tmp_path / attempt / "run" / "results" / "ard.csv").read_bytes())
    assert results[0] == results[1]
