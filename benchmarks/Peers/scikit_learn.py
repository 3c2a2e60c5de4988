"""scikit-learn's side of the benchmarks. Each command reads rows of raw doubles and prints numbers."""
import gzip
import subprocess
import sys
import time
import warnings

import numpy as np
import sklearn
import threadpoolctl
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits
from sklearn.ensemble import IsolationForest
from sklearn.impute import SimpleImputer
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import StandardScaler, scale

warnings.simplefilter("ignore")
KINDS = {"Full": "full", "Diagonal": "diag"}


def read(path, features):
    return np.fromfile(path).reshape(-1, int(features))


def timed(action):
    start = time.perf_counter()
    result = action()
    return time.perf_counter() - start, result


def version():
    kernels = {pool.get("architecture") for pool in threadpoolctl.threadpool_info()} - {None}
    return f"scikit-learn {sklearn.__version__} (BLAS kernels: {', '.join(kernels) or 'unknown'})",


def cycles(path, features, components, structure, count):
    """The median seconds in a cycle, the mean log-likelihood reached, and the seconds to score every row."""
    rows, k, stamps = read(path, features), int(components), []
    identity = np.tile(np.eye(rows.shape[1]), (k, 1, 1)) if structure == "Full" else np.ones((k, rows.shape[1]))

    class Stamped(GaussianMixture):
        def _e_step(self, X):
            stamps.append(time.perf_counter())
            return super()._e_step(X)

    model = Stamped(k, covariance_type=KINDS[structure], tol=0, reg_covar=0, max_iter=int(count), init_params="random",
                    weights_init=np.ones(k) / k, means_init=rows[:k], precisions_init=identity).fit(rows)
    scoring = np.median([timed(lambda: model.score_samples(rows))[0] for _ in range(3)])
    return np.median(np.diff(stamps)), model.score(rows), scoring


def fit(path, features, components, structure, tolerance):
    """The seconds that a whole fit takes, and its mean log-likelihood."""
    rows = read(path, features)
    seconds, model = timed(lambda: GaussianMixture(int(components), covariance_type=KINDS[structure], tol=float(tolerance), random_state=0).fit(rows))
    return seconds, model.score(rows)


def labels(path, features, components, starts, seeds):
    """Every row's cluster, for each seed in turn."""
    rows = SimpleImputer().fit_transform(read(path, features))
    return np.concatenate([GaussianMixture(int(components), n_init=int(starts), random_state=seed).fit_predict(rows) for seed in range(int(seeds))])


def k_means(path, features, clusters, seeds):
    """The same for k-means with ten starts on standardised features."""
    rows = scale(SimpleImputer().fit_transform(read(path, features)))
    return np.concatenate([KMeans(int(clusters), n_init=10, random_state=seed).fit_predict(rows) for seed in range(int(seeds))])


def fashion(name, kind, header):
    """One file of Debian's Fashion-MNIST, after so many bytes."""
    files = subprocess.check_output(["dpkg", "-L", "dataset-fashion-mnist"], text=True).split()
    return np.frombuffer(gzip.open(next(file for file in files if f"{name}-{kind}" in file)).read(), np.uint8, offset=header)


def pictures(name, path):
    """Writes a set of pictures, each with its label last, and gives their number of pixels."""
    if name == "digits":
        rows, classes = load_digits(return_X_y=True)
    else:
        rows, classes = fashion(name, "images", 16).reshape(-1, 784), fashion(name, "labels", 8)
    np.column_stack([rows, classes]).astype(np.float32).tofile(path)
    return rows.shape[1],


def patches(count, side, path):
    """Writes squares from the middles of Fashion-MNIST's pictures, with each pixel spread evenly over its step."""
    count, side, random = int(count), int(side), np.random.default_rng(0)
    squares = np.lib.stride_tricks.sliding_window_view(fashion("train", "images", 16).reshape(-1, 28, 28), (side, side), (1, 2))
    rows = squares[random.integers(len(squares), size=count), *random.integers(4, 19, (2, count))].reshape(count, -1)
    (rows + random.random(rows.shape)).astype(np.float32).tofile(path)
    return count,


def plain_k_means(train, test, features, clusters, seed):
    """The seconds that k-means takes with ten starts on the features as they are, then every test row's cluster."""
    train, test = read(train, features).astype(np.float32), read(test, features).astype(np.float32)
    seconds, model = timed(lambda: KMeans(int(clusters), n_init=10, random_state=int(seed)).fit(train))
    return seconds, *model.predict(test)


def detectors(train, test, features, seed):
    """For isolation forest, and then for the distance to the fifth nearest training row on standardised features: the
    seconds to fit and to score, then every test row's score."""
    train, test = read(train, features), read(test, features)
    fitting, forest = timed(lambda: IsolationForest(random_state=int(seed)).fit(train))
    scoring, scores = timed(lambda: -forest.score_samples(test))
    scaler = StandardScaler().fit(train)
    indexing, index = timed(lambda: NearestNeighbors(n_neighbors=5).fit(scaler.transform(train)))
    searching, distances = timed(lambda: index.kneighbors(scaler.transform(test))[0][:, -1])
    return fitting, scoring, *scores, indexing, searching, *distances


print(*globals()[sys.argv[1]](*sys.argv[2:]))
