# mclust's side of the benchmarks. Each command reads rows of raw doubles and prints numbers.
suppressMessages(library(mclust))

read <- function(path, features) matrix(readBin(path, "double", file.size(path) / 8), ncol = as.integer(features), byrow = TRUE)
seconds <- function(expression) system.time(expression)[["elapsed"]]

version <- function() paste("mclust", packageVersion("mclust"))

# The seconds in a cycle, and the mean log-likelihood reached.
cycles <- function(path, features, components, structure, count) {
  rows <- read(path, features)
  count <- as.integer(count)
  closeness <- sapply(seq_len(as.integer(components)), function(j) -colSums((t(rows) - rows[j, ])^2) / 2)
  terms <- exp(closeness - apply(closeness, 1, max))
  z <- terms / rowSums(terms)
  run <- function(cycles) me(rows, if (structure == "Full") "VVV" else "VVI", z = z, control = emControl(tol = 0, itmax = cycles))
  one <- seconds(run(1))
  all <- seconds(fit <- run(count))
  c((all - one) / (count - 1), fit$loglik / nrow(rows))
}

# Every row's cluster, with the size given and all else default.
labels <- function(path, features, components) {
  set.seed(1)
  Mclust(read(path, features), G = as.integer(components), verbose = FALSE)$classification
}

# The seconds to choose a size and structure, the BIC (lower is better), and the size.
choose <- function(path, features, most) {
  rows <- read(path, features)
  set.seed(1)
  Mclust(rows, G = 1:2, verbose = FALSE)
  time <- seconds(fit <- Mclust(rows, G = seq_len(as.integer(most)), verbose = FALSE))
  c(time, -fit$bic, fit$G)
}

arguments <- commandArgs(trailingOnly = TRUE)
cat(format(do.call(arguments[1], as.list(arguments[-1])), digits = 15), "\n")
