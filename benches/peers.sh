#!/usr/bin/env bash
# Times perfectsim beside JAGS and spatstat, on one thread, and installs them from Debian if needed.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! Rscript -e 'library(rjags); library(spatstat.random)' >/dev/null 2>&1; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update
  $as_root apt-get install -y jags r-cran-rjags r-cran-spatstat.random
fi
if [ -z "${PERFECTSIM:-}" ]; then
  cargo build --release --locked
  export PERFECTSIM=${CARGO_TARGET_DIR:-target}/release/perfectsim
fi

Rscript --vanilla - <<'R'
suppressMessages({library(rjags); library(spatstat.random)})
set.seed(1)
# Processor time, with that of child processes.
seconds <- function(work) sum(system.time(work)[-3])

ours <- function(flags, draws, extension) {
  out <- tempfile(fileext = extension)
  on.exit(unlink(out))
  arguments <- c("sample", flags, "-n", draws, "--seed 1 --threads 1 --out", out)
  seconds(stopifnot(system2(Sys.getenv("PERFECTSIM"), arguments, stderr = FALSE) == 0)) / draws
}

# Compiling and burning in are left out of the time, and only beta is recorded: both favour JAGS.
jags_effective_sample <- function(iterations = 200000) {
  pumps <- read.csv("examples/data/pumps.csv")
  text <- "model {
    beta ~ dgamma(0.01, 1)
    for (i in 1:length(failures)) {
      lambda[i] ~ dgamma(1.802, beta)
      failures[i] ~ dpois(lambda[i] * hours[i])
    }
  }"
  model <- jags.model(textConnection(text), pumps[c("failures", "hours")], quiet = TRUE)
  update(model, 1000, progress.bar = "none")
  time <- seconds(chain <- coda.samples(model, "beta", iterations, progress.bar = "none"))
  time / effectiveSize(chain)[[1]]
}

compare <- function(case, peer, round) {
  times <- replicate(5, round())
  cat(sprintf("| %s | %.2f | %s | %.2f | %.1f |\n", case, 1e6 * median(times[1, ]), peer,
              1e6 * median(times[2, ]), median(times[2, ] / times[1, ])))
}

cat("| case | perfectsim, microseconds | peer | peer, microseconds | times faster |\n|---|---|---|---|---|\n")
pump_flags <- "poisson-gamma --data examples/data/pumps.csv --count failures --exposure hours"
compare("pumps", paste("JAGS", jags.version()), function() c(ours(pump_flags, 300000, ".npy"), jags_effective_sample()))
pattern <- function(flags, peer) {
  compare(flags, paste("spatstat.random", packageVersion("spatstat.random")),
          function() c(ours(flags, 5000, ".npy"), seconds(peer(expand = FALSE, nsim = 500)) / 500))
}
pattern("strauss", function(...) rStrauss(100, 0.5, 0.05, ...))
pattern("strauss --gamma 0", function(...) rHardcore(100, 0.05, ...))
pattern("strauss --intensity 120 --gamma 0.4 --radius 0.06 --hard-core 0.03",
        function(...) rStraussHard(120, 0.4, 0.06, 0.03, ...))
pattern("diggle-gratton --intensity 120 --hard-core 0.02 --radius 0.07 --kappa 1.5",
        function(...) rDiggleGratton(120, 0.02, 0.07, 1.5, ...))
pattern("diggle-gates-stibbard --intensity 120 --radius 0.08", function(...) rDGS(120, 0.08, ...))
# This is the gamma at which rPenttinen samples the same law.
pattern("penttinen --intensity 120 --gamma 0.05 --radius 0.04",
        function(...) rPenttinen(120, 0.05^(1 / pi^2), 0.04, ...))
R
