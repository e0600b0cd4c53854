#!/bin/bash
# Times the parse, the exact count and the best derivation of a chain of like edges under a fully
# ambiguous grammar. Prints CPU milliseconds for one chain, on one thread.
#
# Usage: bench-grammar.sh [BINARY]
set -euo pipefail

binary=${1:-target/release/semtrans}
examples=$(dirname "$0")/../examples/grammars
repeats=100
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# chain NOTATION EDGES
chain() {
  local text="(end)" node
  [ "$1" = hrg ] && text="."
  for ((node = 0; node < $2; node++)); do
    if [ "$1" = hrg ]; then text="(. :next $text)"; else text="(n$node :next $text)"; fi
  done
  echo "$text"
}

TIMEFORMAT='%U %S'
for notation in hrg irtg; do
  for edges in 8 16 32 64; do
    line=$(chain "$notation" "$edges")
    for ((copy = 0; copy < repeats; copy++)); do echo "$line"; done >"$scratch/input"
    seconds=$({ time "$binary" --threads 1 grammar run "$examples/chain.$notation" \
      --format json -i "$scratch/input" -o "$scratch/output"; } 2>&1)
    count=$(grep -om1 '"derivations":[0-9]*' "$scratch/output" | cut -d: -f2)
    awk -v name="$notation" -v edges="$edges" -v count="$count" -v repeats="$repeats" \
      '{ printf "%-4s %2d edges %7.2f ms  %s derivations\n", name, edges, ($1 + $2) * 1000 / repeats, count }' \
      <<<"$seconds"
  done
done
