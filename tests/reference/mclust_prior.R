# Writes mclust's results under its conjugate prior for the tests. Run it from this folder; it needs mclust and jsonlite.
# Each fit starts from equal weights, the listed rows as means, and each feature's variance over the rows in use.
# Positions in the output count from 0. "means" counts within "rows" where a case has them.
# The log-likelihood is the plain one, without the prior's density. mclust has no prior for VEE, EVE, VVE or EVV.
suppressMessages(library(mclust))

# defaultPrior ignores a dof that it is given. This sets it afterwards.
prior_with_dof <- function(data, G, modelName, dof, ...) modifyList(defaultPrior(data, G, modelName, ...), list(dof = dof))

fits <- function(file, columns, means, rows = NULL, features = NULL, shrinkage = NULL, dof = NULL) {
  x <- as.matrix(na.omit(read.csv(file.path("../../data", file))[, columns]))
  if (!is.null(rows)) x <- x[rows, , drop = FALSE]
  if (!is.null(features)) x <- x[, features, drop = FALSE]
  d <- ncol(x); k <- length(means)
  terms <- sapply(means, function(i) exp(-mahalanobis(x, x[i, ], diag(apply(x, 2, var), d)) / 2))
  control <- emControl(tol = c(1e-14, 1e-14), itmax = c(100000, 100000))
  prior <- if (is.null(dof)) priorControl(shrinkage = shrinkage) else priorControl("prior_with_dof", shrinkage = shrinkage, dof = dof)
  codes <- if (d == 1) c("E", "V") else c("EII", "VII", "EEI", "VEI", "EVI", "VVI", "EEE", "EEV", "VEV", "VVV")
  results <- sapply(codes, simplify = FALSE, function(code) {
    fit <- me(x, code, z = terms / rowSums(terms), prior = prior, control = control)
    # A fit that loses a component has no result and is left out. VEI, EVI and VVI do so on penguins.
    if (attr(fit, "returnCode") == -3) return(NULL)
    stopifnot(attr(fit, "returnCode") == 0)
    found <- fit$parameters
    sigma <- if (d == 1) rep_len(found$variance$sigmasq, k) else found$variance$sigma
    list(logLikelihood = fit$loglik, weights = found$pro, means = t(matrix(found$mean, d)), covariances = aperm(array(sigma, c(d, d, k))))
  })
  Filter(length, list(file = file, rows = rows - 1, features = as.list(features - 1), shrinkage = shrinkage, dof = dof, means = means - 1, fits = Filter(length, results)))
}

cases <- list(
  fits("iris.csv", 1:4, c(1, 51, 101)),
  fits("faithful.csv", 1:2, c(1, 2)),
  fits("penguins.csv", 3:6, c(1, 200, 300)),
  fits("iris.csv", 1:4, c(1, 11, 21), rows = seq(1, 150, 5)),
  fits("faithful.csv", 1:2, c(1, 2), features = 1),
  fits("iris.csv", 1:4, c(1, 51, 101), shrinkage = 0.5, dof = 10)
)
jsonlite::write_json(list(version = as.character(packageVersion("mclust")), cases = cases), "mclust-prior.json", auto_unbox = TRUE, digits = NA)
