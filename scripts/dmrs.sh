#!/bin/bash
# Trains a generator on Redwoods and measures it on a split's order-blind graphs.
#
#     scripts/dmrs.sh REDWOODS [dev|test] [OPTION OF train]...
#     scripts/dmrs.sh REDWOODS test --config configs/pshrg.toml --set typed=false
#
# SEMTRANS names the binary [default: semtrans].
set -euo pipefail

redwoods=${1:?usage: $0 REDWOODS [dev|test] [OPTION OF train]...}
split=${2:-dev}
shift $(($# < 2 ? $# : 2))
semtrans=${SEMTRANS:-semtrans}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Runs a command and reports its times and peak memory.
measure() {
    python3 -c '
import resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[2:], check=True)
wall, used = time.monotonic() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
cpu, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss // 1024
print(f"{sys.argv[1]}: {wall:.2f} s, {cpu:.2f} s of CPU, {megabytes} MB")' "$@"
}

graphs=$redwoods/blind/$split.dmrs.jsonl.gz
reference=$redwoods/blind/$split.ref
generate=("$semtrans" generate --quiet --model "$work/model" --lang en)

measure training "$semtrans" train --quiet --model "$work/model" --lang en "$@" \
    --profiles "$redwoods"/profiles/train/*
echo "model: $(du -sm "$work/model" | cut -f1) MB"
zcat "$graphs" | sed -n 1p > "$work/one.jsonl"
measure "loading and one graph" "${generate[@]}" -i "$work/one.jsonl" -o /dev/null
measure generation "${generate[@]}" -i "$graphs" -o "$work/text"
"${generate[@]}" -i "$graphs" --format tree -o "$work/trees"

echo "items with output: $(grep -c . "$work/text") of $(wc -l < "$reference")"
echo -n "all items: "
"$semtrans" score bleu --ref "$reference" -i "$work/text"
fully_parsed() { paste "$work/trees" "$1" | grep '^(root' | cut -f2-; }
fully_parsed "$reference" > "$work/parsed.ref"
echo -n "fully parsed items: "
fully_parsed "$work/text" | "$semtrans" score bleu --ref "$work/parsed.ref"
mapfile -t profiles < <(cut -f1 "$redwoods/blind/$split.ids" | uniq)
"$semtrans" score parseval --by-id -i "$work/trees" --ref "${profiles[@]/#/$redwoods/profiles/$split/}"
