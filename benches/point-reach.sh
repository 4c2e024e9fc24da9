#!/usr/bin/env bash
# Prints the table of docs/point-processes.md: how dense a pattern each model still couples.
set -euo pipefail
cd "$(dirname "$0")/.."
if [ -z "${PERFECTSIM:-}" ]; then
  cargo build --release --locked
  PERFECTSIM=${CARGO_TARGET_DIR:-target}/release/perfectsim
fi
draws=$(mktemp)
trap 'rm -f "$draws"' EXIT
intensities=(100 200 300 400 600 800 1200 1600)
TIMEFORMAT=%1U

# A cell for each intensity, up to the first at which a draw fails. "@" in the flags is the intensity.
row() {
  printf '| `%s` |' "$*"
  local failed='' seconds
  for intensity in "${intensities[@]}"; do
    if [ -n "$failed" ]; then
      printf ' |'
    elif seconds=$({ time "$PERFECTSIM" sample "${@//@/$intensity}" -n 5 --seed 1 --threads 1 --coupling-times \
      >"$draws" 2>/dev/null; } 2>&1); then
      awk -F, 'NR > 1 { steps[$1] = $NF } END { for (d in steps) sum += steps[d]; printf " %.0f |", sum / 5 }' "$draws"
    else
      failed=yes
      printf ' fails in %s s |' "$seconds"
    fi
  done
  echo
}

printf '| model |'
printf ' %s |' "${intensities[@]}"
printf '\n|---|'
printf -- '---|%.0s' "${intensities[@]}"
echo
row strauss --intensity @ --radius 0.05 --gamma 0.5
row strauss --intensity @ --radius 0.05 --gamma 0
row strauss --intensity @ --radius 0.05 --gamma 0.5 --hard-core 0.025
row diggle-gratton --intensity @ --radius 0.05 --hard-core 0.025
row diggle-gates-stibbard --intensity @ --radius 0.05
row penttinen --intensity @ --radius 0.025 --gamma 0.01
row area-interaction --intensity @ --radius 0.025 --eta 0.01
row multitype-strauss --intensity @,@ --radius 0.05 --gamma 1,0,0,1
