"""Writes scikit-learn's results for the tests. Run it from this folder; it needs scikit-learn."""
import json
import warnings

import numpy as np
import sklearn
from sklearn.mixture import GaussianMixture

warnings.simplefilter("ignore")
rows = np.loadtxt("../../data/iris.csv", delimiter=",", skiprows=1, usecols=range(4))
CYCLES = 20
IDENTITY = {"full": np.tile(np.eye(4), (3, 1, 1)), "tied": np.eye(4), "diag": np.ones((3, 4)), "spherical": np.ones(3)}
NAMES = {"full": "Full", "tied": "Tied", "diag": "Diagonal", "spherical": "Spherical"}


# region to-json
def to_json(gm):
    components = []
    for j, (weight, mean) in enumerate(zip(gm.weights_, gm.means_)):
        spread = gm.covariances_ if gm.covariance_type == "tied" else gm.covariances_[j]
        if gm.covariance_type == "spherical":
            spread = np.full(len(mean), spread)
        key = "covariance" if spread.ndim == 2 else "variances"
        components.append({"weight": float(weight), "mean": mean.tolist(), key: spread.tolist()})
    return json.dumps({"format": "MLNet.Mixtures", "version": 1, "components": components})
# endregion


# region from-json
def from_json(text):
    components = json.loads(text)["components"]
    gm = GaussianMixture(len(components))
    gm.weights_ = np.array([c["weight"] for c in components])
    gm.means_ = np.array([c["mean"] for c in components])
    gm.covariances_ = np.array([c.get("covariance") or np.diag(c["variances"]) for c in components])
    gm.precisions_cholesky_ = np.linalg.inv(np.linalg.cholesky(gm.covariances_)).transpose(0, 2, 1)
    return gm
# endregion


fits = {}
for kind, name in NAMES.items():
    gm = GaussianMixture(3, covariance_type=kind, tol=0, reg_covar=0, max_iter=CYCLES, weights_init=np.ones(3) / 3,
                         means_init=rows[[0, 50, 100]], precisions_init=IDENTITY[kind]).fit(rows)
    assert np.allclose(from_json(to_json(gm)).score_samples(rows), gm.score_samples(rows), rtol=1e-12)
    fits[name] = {"model": json.loads(to_json(gm)), "bic": gm.bic(rows), "logDensities": gm.score_samples(rows).tolist()}

with open("scikit-learn.json", "w") as file:
    json.dump({"version": sklearn.__version__, "cycles": CYCLES, "fits": fits}, file)
    file.write("\n")
