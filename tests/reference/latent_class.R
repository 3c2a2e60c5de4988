# Writes flexmix's latent classes of six flags for the tests. Run it from this folder; it needs flexmix and jsonlite.
# The first M-step takes row i, counted from 0, to be of class i mod 3 if its first flag is set, and of class 0 otherwise.
suppressMessages(library(flexmix))
set.seed(1)
chances <- rbind(c(.9, .8, .2, .1, .5, .7), c(.2, .7, .9, .8, .3, .1), c(.6, .1, .1, .9, .9, .5))
flags <- 1 * (matrix(runif(1800), 300) < chances[rep(1:3, c(130, 100, 70)), ])
start <- ifelse(flags[, 1] == 1, (0:299) %% 3, 0)

after <- function(cycles) {
  control <- list(iter.max = cycles, tolerance = 0, minprior = 0)
  fit <- flexmix(flags ~ 1, cluster = diag(3)[start + 1, ], model = FLXMCmvbinary(), control = control)
  list(cycles = cycles, logLikelihood = fit@logLik, chances = unname(t(parameters(fit))))
}

cases <- lapply(c(1, 2, 10, 40), after)
writeLines(jsonlite::toJSON(list(flags = flags, start = start, cases = cases), digits = NA, auto_unbox = TRUE), "latent-class.json")
