"""Writes SciPy's log-densities of a multivariate t for the tests. Run it from this folder. A null is a gap."""
import json

import numpy as np
from scipy.stats import multivariate_t

centre = np.array([1.0, -2.0, 0.5])
scale = np.array([[2.0, 0.6, -0.3], [0.6, 1.0, 0.2], [-0.3, 0.2, 0.5]])
rows = [[1, -2, 0.5], [0, 0, 0], [40, 25, -60], [None, 1, 2], [3, None, None], [1e6, None, -1e5]]


def log_density(row, freedom):
    seen = [f for f, value in enumerate(row) if value is not None]
    return float(multivariate_t(centre[seen], scale[np.ix_(seen, seen)], df=freedom).logpdf([row[f] for f in seen]))


cases = [{"freedom": freedom, "logDensities": [log_density(row, freedom) for row in rows]} for freedom in (1, 2.5, 30, 200)]
with open("student.json", "w") as file:
    print(json.dumps({"centre": centre.tolist(), "scale": scale.tolist(), "rows": rows, "cases": cases}), file=file)
