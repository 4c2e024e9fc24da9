#!/usr/bin/env bash
# Times the example model files beside JAGS and beside the shipped models, in CPU time on one thread.
# It needs R with rjags. Name some models to time only those.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${PERFECTSIM:-}" ]; then
  cargo build --release --locked
  export PERFECTSIM="${CARGO_TARGET_DIR:-target}/release/perfectsim"
fi

Rscript --vanilla - "$@" <<'R'
suppressMessages(library(rjags))
seconds <- function(work) sum(system.time(work)[c("user.self", "sys.self", "user.child", "sys.child")])
example <- function(name, extension) file.path("examples/models", paste0(name, extension))
wanted <- function(name) length(commandArgs(TRUE)) == 0 || name %in% commandArgs(TRUE)

# Set-up and output are included. A refusal gives NA.
ours <- function(flags, draws) {
  out <- tempfile(fileext = ".npy")
  on.exit(unlink(out))
  arguments <- c("sample", flags, "-n", format(draws, scientific = FALSE), "--seed 1 --threads 1 --out", out)
  time <- seconds(status <- system2(Sys.getenv("PERFECTSIM"), arguments, stderr = FALSE))
  if (status == 0) time / draws else NA
}

# It serves for the examples, whose arrays have at most two indices.
from_json <- function(file) {
  text <- paste(readLines(file), collapse = "")
  words <- c("[[" = "rbind(c(", "]]" = "))", "[" = "c(", "]" = ")", "{" = "list(", "}" = ")", ":" = "=")
  for (word in names(words)) text <- gsub(word, words[[word]], text, fixed = TRUE)
  eval(parse(text = text))
}

# The effective size is the least among the monitored values. Compiling and burning in are left out.
jags_effective_sample <- function(file, data, monitor, iterations = 50000) {
  seed <- list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
  model <- jags.model(file, from_json(data), seed, quiet = TRUE)
  update(model, 1000, progress.bar = "none")
  time <- seconds(chain <- coda.samples(model, monitor, iterations, progress.bar = "none"))
  time / min(effectiveSize(chain))
}

monitors <- list(
  "pumps" = "beta", "normal" = c("truth", "deviation"), "schools-known-spread" = c("overall", "effect"),
  "zero-inflated" = c("share", "usual"), "regression" = c("slope", "precision"), "line" = c("slope", "precision"),
  "linkage" = "theta", "pumps-unknown-shape" = c("shape", "beta"), "schools" = c("overall", "spread"),
  "dyes" = c("overall", "within"), "prevalence" = "infected", "logistic" = "b", "mixture" = c("share", "centre"),
  "change-point" = c("last", "early"))

cat("| model | µs a draw | JAGS, µs an effective sample |\n|---|--:|--:|\n")
for (name in Filter(wanted, names(monitors))) {
  file <- example(name, ".bug")
  data <- Find(file.exists, example(c(name, sub("-.*", "", name)), ".json"))
  flags <- c("model --file", file, "--data", data, "--monitor", paste(monitors[[name]], collapse = ","))
  cat(sprintf("| %s | %.1f | %.1f |\n", name, 1e6 * ours(flags, 1e5), 1e6 * jags_effective_sample(file, data, monitors[[name]])))
}

cat("\n| model file | time over that of the shipped model |\n|---|--:|\n")
beside <- function(name, flags, shipped) {
  ratios <- replicate(3, ours(c("model --file", example(name, ".bug"), flags), 1e6) / ours(shipped, 1e6))
  cat(sprintf("| %s | %.2f |\n", name, median(ratios)))
}
beside("pumps", "--data examples/models/pumps.json", "poisson-gamma --data examples/data/pumps.csv --count failures --exposure hours")
beside("auto-gamma", NULL, "auto-gamma")

cat("\n| model | seconds for set-up and one draw |\n|---|--:|\n")
set.seed(1)
for (units in c(1e4, 1e5)) {
  table <- tempfile(fileext = ".csv")
  hours <- runif(units, 1, 100)
  write.csv(data.frame(hours, failures = rpois(units, hours * rgamma(units, 1.8, 2.5))), table, row.names = FALSE)
  cat(sprintf("| pumps, %d units | %.2f |\n", units, ours(c("model --file", example("pumps", ".bug"), "--data", table), 1)))
}
for (side in c(100, 300)) {
  flags <- c("model --file", example("lattice", ".bug"), paste0("--set J=0.3,L=", side))
  cat(sprintf("| lattice, %d × %d | %.2f |\n", side, side, ours(flags, 1)))
}
R
