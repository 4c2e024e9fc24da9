#!/usr/bin/env bash
# Prints the measured tables of the manual's pages on truncated normals, probit, spins, finite chains
# and typed densities. The data come from a generator of its own, so they are the same everywhere.
set -euo pipefail
cd "$(dirname "$0")/.."
if [ -z "${PERFECTSIM:-}" ]; then
  cargo build --release --locked
  PERFECTSIM=${CARGO_TARGET_DIR:-target}/release/perfectsim
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
data=$scratch/data

# Runs an awk statement into the data file, with uniform and normal variates at hand.
make_data() {
  awk "function uniform() { state = state * 48271 % 2147483647; return state / 2147483647 }
    function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307179586 * uniform()) }
    BEGIN { state = 20260101; CONVFMT = OFMT = \"%.17g\"; $1 }" >"$data"
}

# A row with a label, the method, the draws, any acceptance rate, the CPU seconds and the peak MB.
row() {
  local label=$1 draws=$2
  shift 2
  /usr/bin/time -o "$scratch/time" -f '%U %S %M' "$PERFECTSIM" sample "$@" -n "$draws" --seed 1 --threads 1 \
    >/dev/null 2>"$scratch/summary"
  printf '| %s | %s | %s |' "$label" "$(grep -oE 'method[ =:]+[a-z]+' "$scratch/summary" | grep -oE '[a-z]+$')" "$draws"
  awk '/^ *acceptance/ { printf " %.2g |", $2 }' "$scratch/summary"
  awk '{ printf " %.2f | %.0f |\n", $1 + $2, $3 / 1024 }' "$scratch/time"
}

# A size, a statement to run first, and the entry (i, j).
matrix() { make_data "k = $1; $2; for (i = 0; i < k; i++) for (j = 0; j < k; j++) { $3; printf \"%s%s\", v, j < k - 1 ? \",\" : \"\\n\" }"; }

echo 'Truncated normals'
for case in '10 0.9' '100 0.9' '500 0.5'; do
  read -r size correlation <<<"$case"
  matrix "$size" '' "v = i == j ? 1 : $correlation"
  row "all correlations $correlation, k = $size; positive" 1000 truncated-normal --covariance "$data"
done
matrix 200 '' 'v = exp(-((i - j) / 199) ^ 2 / 0.08) + (i == j) * 1e-6'
row 'a smooth path, k = 200; positive' 1000 truncated-normal --covariance "$data"
row 'a smooth path, k = 200; within ±3' 1000 truncated-normal --covariance "$data" --lower -3 --upper 3
for size in 20 50 100; do
  matrix "$size" 'for (i = 0; i < k * k; i++) a[i] = normal()' \
    'v = (i == j) * 0.01; for (l = 0; l < k; l++) v += a[i * k + l] * a[j * k + l] / k'
  row "random, k = $size; positive" 1000 truncated-normal --covariance "$data"
done

echo 'Probit'
# Observations, coefficients, the prior's standard deviation, and that of the noise.
for case in '200 8 1 1' '200 8 5 1' '500 12 3 1' '1000 2 3 1' '1000 5 3 1' '5000 3 3 1' '60 200 3 1' '80 5 10 0' '80 5 1e9 0'; do
  read -r count size prior noise <<<"$case"
  names=$(seq -s, -f 'v%g' 2 "$size")
  make_data "print \"$names,y\"; for (j = 0; j < $size; j++) b[j] = normal() / 2
    for (i = 0; i < $count; i++) { w = b[0] + $noise * normal()
      for (j = 1; j < $size; j++) { x = normal(); w += b[j] * x; printf \"%s,\", x }; print (w > 0) }"
  [ "$noise" = 0 ] && count="$count, separated"
  row "$count | $size | $prior" 100 probit --data "$data" --response y --covariates "$names" --prior-sd "$prior" \
    --max-steps 10000000
done

echo 'Spins'
row 'critical Ising torus, 256×256' 5 ising --lattice 256x256 --periodic --interaction 0.4407
row 'critical Ising torus, 1024×1024' 1 ising --lattice 1024x1024 --periodic --interaction 0.4407
row 'critical 3-colour Potts torus, 256×256' 1 potts --colours 3 --lattice 256x256 --periodic --interaction 1.005
sign='uniform() < 0.5 ? -1 : 1'
for side in 12 16 19; do
  make_data "print \"from to weight\"; for (i = 1; i <= $side ^ 2; i++) {
    if (i % $side) print i, i + 1, ($sign); if (i + $side <= $side ^ 2) print i, i + $side, ($sign) }"
  row "±2 spin glass, $side×$side free" 1000 ising --edges "$data" --interaction 2
done
make_data "print \"from to weight\"; for (i = 1; i <= 20; i++) for (j = 1; j < i; j++) print i, j, ($sign)"
row '±2 between all of 20 nodes' 1000 ising --edges "$data" --interaction 2
row '3 colours at K = −2, 12×12 free' 100 potts --colours 3 --lattice 12x12 --interaction -2
row 'proper colourings in 20 colours, 50×50 free' 2 potts --colours 20 --lattice 50x50 --interaction -1000

echo 'Finite chains'
matrix 2000 '' 'v = ((i + j) % 2 ? 0.00025 : 0.00075)'
row 'a full matrix of 2,000 states' 100000 markov-chain --matrix "$data"
banner='print "%%MatrixMarket matrix coordinate real general"'
make_data "$banner; n = 100000; print n, n, 2 * n
  for (i = 1; i <= n; i++) { print i, (i < n ? i + 1 : n), 0.49; print i, (i > 1 ? i - 1 : 1), 0.51 }"
row 'a queue of 100,000 states' 100000 markov-chain --matrix "$data"
make_data "$banner; s = 100; n = s * s; print n, n, 4 * n; for (i = 0; i < n; i++) for (d = 1; d < s; d += s - 2) {
  print i + 1, i - i % s + (i + d) % s + 1, 0.25; print i + 1, (i + d * s) % n + 1, 0.25 }"
row 'a walk on a 100×100 torus' 100000 markov-chain --matrix "$data"

echo 'Typed densities'
for case in 'sqrt(1-x^2) -1,1' 'x^(-0.9)*exp(-x) 0,inf' 'exp(-ln(x)^2/2)/x 0,inf' '1/(1+x^2) -inf,inf' \
  '1/sqrt(x*(1-x)) 0,1' 'x^3/(exp(x)-1) 0,inf'; do
  read -r formula support <<<"$case"
  row "\`$formula\` on $support" 1000000 density --formula "$formula" --support "$support"
done
