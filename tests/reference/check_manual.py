"""Runs the Python in the manual as it is printed there. It needs scikit-learn, and fails if a model changes on its way."""
import json
import re
from pathlib import Path

import numpy as np
from sklearn.mixture import GaussianMixture

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

manual = {"json": json, "np": np, "GaussianMixture": GaussianMixture}
for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
    for example in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        exec(example, manual)

# From scikit-learn and back. The C# tests read the same JSON from scikit-learn.json.
rows = np.loadtxt(ROOT / "data" / "iris.csv", delimiter=",", skiprows=1, usecols=range(4))
for kind in ["full", "tied", "diag", "spherical"]:
    fitted = GaussianMixture(3, covariance_type=kind, random_state=0).fit(rows)
    returned = manual["from_json"](manual["to_json"](fitted))
    np.testing.assert_allclose(returned.score_samples(rows), fitted.score_samples(rows), rtol=1e-10)

# From this library: JSON that it wrote, and the log-densities that it gave.
ours = json.loads((HERE / "models" / "format-5-named.json").read_text(encoding="utf-8"))
read = manual["from_json"](json.dumps(ours["model"]))
np.testing.assert_allclose(read.score_samples(rows), ours["logDensities"], rtol=1e-10)
print("The manual's Python agrees with scikit-learn and with this library.")
