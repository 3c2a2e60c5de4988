"""Writes scikit-learn's factor analysis and probabilistic PCA for the tests. Run it from this folder."""
import json

import numpy as np
import sklearn
from sklearn.decomposition import PCA, FactorAnalysis

random = np.random.default_rng(0)
rows = random.normal(size=(150, 3)) @ random.normal(size=(3, 12)) + random.normal(size=(150, 12)) * random.uniform(0.5, 1.5, 12)
rows = np.round(rows + random.normal(size=12), 4)


def described(model):
    return {"score": model.score(rows), "logDensities": model.score_samples(rows[:20]).tolist(), "covariance": model.get_covariance().tolist()}


def fits(factors):
    analysis = FactorAnalysis(factors, tol=1e-12, max_iter=100_000, svd_method="lapack").fit(rows)
    pca = PCA(factors, svd_solver="full").fit(rows)
    as_fitted = pca.score(rows)

    # PCA divides by n - 1, and the maximum of the likelihood has n.
    pca.explained_variance_ *= 1 - 1 / len(rows)
    pca.noise_variance_ *= 1 - 1 / len(rows)
    return {"Diagonal": described(analysis), "Spherical": described(pca) | {"scoreAsFitted": as_fitted}}


with open("factors.json", "w") as file:
    json.dump({"version": sklearn.__version__, "rows": rows.tolist(), "fits": {factors: fits(factors) for factors in (1, 3)}}, file)
