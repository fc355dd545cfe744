"""Write the synthetic sample studies: `python -m sample_data.generate [FOLDER]`. The seeds are fixed."""

import sys
from pathlib import Path

from sample_data.generator import mcrpc, starters
from sample_data.generator.tables import write_study

STUDIES = {
    "mcrpc": mcrpc.study,
    "starter_prostate": starters.prostate,
    "starter_recist": starters.recist,
}


def main(folder: Path) -> None:
    for name, study in STUDIES.items():
        write_study(folder / name, study())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
