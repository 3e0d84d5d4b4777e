"""Fit plugins, from volfraction 0.5, to Percus-Yevick data at 0.58, as SasView would."""

import json
import sys

import numpy as np
from bumps.fitters import fit
from bumps.names import FitProblem
from sasmodels.bumps_model import Experiment, Model
from sasmodels.core import load_model
from sasmodels.data import Data1D
from sasmodels.direct_model import call_kernel

q = np.linspace(0.005, 0.2, 100)
y = call_kernel(load_model("sphere@hardsphere").make_kernel([q]), {"volfraction": 0.58})
for plugin, theory in json.loads(sys.argv[1]):
    model = Model(load_model(f"sphere@{plugin}"), radius=50, volfraction=0.5, theory=theory)
    model.radius.range(0, np.inf)
    model.volfraction.range(0, 0.74)
    print(*fit(FitProblem(Experiment(Data1D(q, y, dy=0.01 * y), model)), method="lm").x)
