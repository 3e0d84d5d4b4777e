"""Refit `Calibrated` to the shipped simulation results. Nothing in the fits is random.

The monodisperse correction is used by the polydisperse fit, so if it has changed, run
this twice. With --potentials, refit the two constants of `ReferenceHNC` instead, and print them.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from calibration import monodisperse, polydisperse, potentials

from hardspheres import reference

ROOT = Path(__file__).resolve().parents[1]
SHIPPED = ROOT / "src/hardspheres/theories/calibrated"
LEFT_OUT = ROOT / "figures/paper/left_out.json"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, help="a folder (default: in the package)")
    parser.add_argument("--potentials", action="store_true", help="refit ReferenceHNC")
    args = parser.parse_args()
    if args.potentials:
        found = potentials.fit()
        constants = f"trough={found.trough:.3g}, rise={found.rise:.3g}"
        print(f"For theories/reference_hnc/stand_in.py: FITTED = Constants({constants})")
        return
    output = args.output
    folder = output or SHIPPED
    folder.mkdir(parents=True, exist_ok=True)
    _write_json(folder / "monodisperse.json", monodisperse.fit(reference.densities()))
    errors = {
        f"{rho:g}": round(monodisperse.leave_one_out_error(rho), 4) for rho in reference.densities()
    }
    _write_json(output / LEFT_OUT.name if output else LEFT_OUT, errors)
    np.savez(folder / "coefficients.npz", **polydisperse.fit()._asdict())
    print(f"Wrote {folder}")


def _write_json(path: Path, values: dict) -> None:
    fields = [f' "{name}": {json.dumps(value)}' for name, value in values.items()]
    path.write_text("{\n" + ",\n".join(fields) + "\n}\n")


if __name__ == "__main__":
    main()
