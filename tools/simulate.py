"""Run the simulations behind hardspheres.reference, and write its CSV files.

Finished runs are kept, so the same command resumes an interrupted campaign.
"""

import argparse
import os
from pathlib import Path

from simulation import campaign, summary

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=Path, default=ROOT / "runs", help="where runs are kept")
    parser.add_argument("--output", type=Path, help="default: the package's data folder")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--tiny", action="store_true", help="a few small runs, as a check")
    args = parser.parse_args()
    if args.tiny and args.output is None:
        parser.error("--tiny needs --output, so that it cannot replace the shipped results")
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    states = campaign.TINY if args.tiny else campaign.FULL
    try:
        results = campaign.complete(states, args.runs, args.workers)
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Run the same command to resume.\n")
    summary.write_tables(results, args.output or ROOT / "src/hardspheres/reference/data")


if __name__ == "__main__":
    main()
