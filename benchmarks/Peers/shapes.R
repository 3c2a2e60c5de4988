# Genie's and HDBSCAN's side of the benchmarks. Each command reads rows of raw doubles and prints every row's cluster.
read <- function(path, features) {
  rows <- matrix(readBin(path, "double", file.size(path) / 8), ncol = as.integer(features), byrow = TRUE)
  apply(rows, 2, function(column) replace(column, is.na(column), mean(column, na.rm = TRUE)))
}

version <- function() paste0("genieclust ", packageVersion("genieclust"), "; dbscan ", packageVersion("dbscan"))

genie <- function(path, features, clusters) genieclust::genie(read(path, features), k = as.integer(clusters), gini_threshold = 0.3)

# The rows that it calls noise count as one more cluster.
hdbscan <- function(path, features) dbscan::hdbscan(read(path, features), minPts = 10)$cluster

arguments <- commandArgs(trailingOnly = TRUE)
cat(do.call(arguments[1], as.list(arguments[-1])), "\n")
