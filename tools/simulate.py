"""Run the simulations behind hardspheres.reference, and write its data files.

Finished runs are kept, so the same command resumes an interrupted campaign. A result that the
output folder already holds is not simulated again: delete its file to redo it.
"""

import argparse
import os
from pathlib import Path

from simulation import campaign, liquid_states, summary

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
    output = args.output or ROOT / "src/hardspheres/reference/data"
    tables = campaign.TINY if args.tiny else campaign.FULL
    states = campaign.POLYDISPERSE_AND_GLASS | liquid_states.FULL
    if args.tiny:
        states = campaign.TINY_POLYDISPERSE_AND_GLASS | liquid_states.TINY
    states = {s: runs for s, runs in states.items() if not summary.state_file(s, output).exists()}
    try:
        if not all((output / f"{name}.csv").exists() for name in summary.HEADERS):
            summary.write_tables(dict(campaign.finished(tables, args.runs, args.workers)), output)
        for state, runs in campaign.finished(states, args.runs, args.workers):
            summary.write_state(state, runs, output)
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. Run the same command to resume.\n")


if __name__ == "__main__":
    main()
