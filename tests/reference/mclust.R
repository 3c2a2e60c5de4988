# Writes mclust's results for the tests. Run it from this folder; it needs mclust and jsonlite.
# Each fit starts from equal weights, the listed rows as means, and each feature's variance over all the rows.
suppressMessages(library(mclust))

# mclust's EM for VVE does not end at a maximum. This climbs the same likelihood from its result with a general optimiser.
maximise_vve <- function(rows, fit) {
  d <- ncol(rows); k <- fit$G; start <- fit$parameters
  axes <- eigen(start$variance$sigma[, , 1])$vectors
  variances <- apply(start$variance$sigma, 3, function(sigma) diag(t(axes) %*% sigma %*% axes))
  spread <- sqrt(rowMeans(variances))
  likelihood <- function(x) {
    part <- split(x, rep(1:4, c(k, d * k, d * k, d * (d - 1) / 2)))
    turn <- matrix(0, d, d)
    turn[lower.tri(turn)] <- part[[4]]
    turn <- (turn - t(turn)) * outer(spread, spread, pmin) / outer(spread, spread, pmax)
    turned <- axes %*% solve(diag(d) + turn, diag(d) - turn)
    weights <- start$pro * exp(part[[1]])
    means <- t(turned) %*% start$mean + spread * matrix(part[[2]], d)
    deviations <- sqrt(variances) * exp(matrix(part[[3]], d))
    terms <- sapply(1:k, function(j) weights[j] * exp(colSums(dnorm(t(rows %*% turned), means[, j], deviations[, j], log = TRUE))))
    sum(log(rowSums(terms) / sum(weights)))
  }
  zero <- numeric(k + 2 * d * k + d * (d - 1) / 2)
  stopifnot(abs(likelihood(zero) - fit$loglik) < 1e-3)
  optim(zero, likelihood, method = "BFGS", control = list(fnscale = -nrow(rows), reltol = 1e-14, maxit = 5000))$value
}

fits <- function(file, columns, means) {
  rows <- as.matrix(na.omit(read.csv(file.path("../../data", file))[, columns]))
  terms <- sapply(means, function(i) exp(-mahalanobis(rows, rows[i, ], diag(apply(rows, 2, var))) / 2))
  control <- emControl(tol = c(1e-13, 1e-13), itmax = c(100000, 100000))
  codes <- mclust.options("emModelNames")
  list(file = file, means = means - 1, fits = setNames(lapply(codes, function(code) {
    fit <- me(rows, code, z = terms / rowSums(terms), control = control)
    result <- list(logLikelihood = fit$loglik, parameters = nMclustParams(code, ncol(rows), length(means)))
    if (code == "VVE") c(result, maximum = maximise_vve(rows, fit)) else result
  }), codes))
}

cases <- list(fits("iris.csv", 1:4, c(1, 51, 101)), fits("faithful.csv", 1:2, c(1, 2)), fits("penguins.csv", 3:6, c(1, 200, 300)))
jsonlite::write_json(list(version = as.character(packageVersion("mclust")), cases = cases), "mclust.json", auto_unbox = TRUE, digits = NA, pretty = TRUE)
