# Writes mclust's criteria and bootstrap for the tests. Run it from this folder; it needs mclust and jsonlite.
# Clusters are in the order of falling weight, and each has its weight and then its means.
suppressMessages(library(mclust))
RESAMPLES <- 4000

case <- function(file, columns, clusters, code) {
  set.seed(1)
  rows <- as.matrix(na.omit(read.csv(file.path("../../data", file))[, columns]))
  fit <- Mclust(rows, clusters, code, control = emControl(tol = 1e-12), verbose = FALSE)
  draws <- MclustBootstrap(fit, nboot = RESAMPLES, verbose = FALSE)
  each <- function(figure) lapply(order(-fit$parameters$pro), function(j) unname(apply(cbind(draws$pro[, j], draws$mean[, , j]), 2, figure)))
  list(
    file = file, clusters = clusters, structure = code, logLikelihood = fit$loglik,
    aic = AIC(fit), icl = -icl(fit), entropy = -sum(fit$z * log(pmax(fit$z, 1e-300))),
    errors = each(sd), lows = each(function(x) quantile(x, 0.025)), highs = each(function(x) quantile(x, 0.975))
  )
}

cases <- list(case("faithful.csv", 1:2, 2, "VVV"), case("iris.csv", 1:4, 3, "EEE"), case("penguins.csv", 3:6, 3, "EEE"))
jsonlite::write_json(
  list(version = as.character(packageVersion("mclust")), resamples = RESAMPLES, cases = cases),
  "mclust-bootstrap.json", auto_unbox = TRUE, digits = 8, pretty = TRUE
)
