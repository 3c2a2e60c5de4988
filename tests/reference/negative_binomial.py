"""Writes SciPy's negative binomial probabilities and likeliest parameters for the tests. Run it from this folder."""
import json

import numpy as np
from scipy.optimize import brentq
from scipy.special import digamma
from scipy.stats import nbinom


def case(mean, size, seed):
    counts = nbinom.rvs(size, size / (size + mean), size=200, random_state=seed)
    mean = counts.mean()
    size = brentq(lambda r: np.mean(digamma(counts + r)) - digamma(r) - np.log1p(mean / r), 0.01, 1e5, xtol=1e-13)
    fitted = nbinom(size, size / (size + mean))
    shares = [0.01, 0.5, 0.99]
    return {
        "counts": counts.tolist(),
        "mean": mean,
        "size": size,
        "logLikelihood": fitted.logpmf(counts).sum(),
        "shares": shares,
        "quantiles": fitted.ppf(shares).tolist(),
    }


cases = [case(mean, size, seed) for seed, (mean, size) in enumerate([(0.3, 0.05), (3, 2), (40, 25), (800, 0.7), (2e5, 3000)])]
with open("negative-binomial.json", "w") as file:
    print(json.dumps({"cases": cases}), file=file)
