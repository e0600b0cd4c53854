#!/usr/bin/env bash
# Reruns the experiments of Agić, Koller and Oepen (2015), and ours, on any bank of graphs.
# Usage: [SEMTRANS=BINARY] scripts/sdp.sh COMMAND
#   bounds BANK triangles|squares                     Table 2
#   parsers TRAIN TEST triangles|squares [OPTION...]  Tables 3 and 4; the options go to `sdp train`
#   speed TRAIN TEST                                  time and memory of the default recipe
#   round-trip TRAIN TEST TEXT                        BLEU of text -> graph -> text
# TEXT holds the sentences of TEST, one a line. For the open track of `parsers`, set COMPANION to
# the parses of TEST, and give the options --companion and --clusters.
set -euo pipefail

semtrans=${SEMTRANS:-target/release/semtrans}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Prints the given JSON paths of the scores on standard input as a row, ratios as percentages.
row() {
    python3 -c '
import functools, json, sys
scores = json.load(sys.stdin)
values = (functools.reduce(dict.get, path.split("."), scores) for path in sys.argv[2:])
cells = (f"{100 * value:.2f}" if isinstance(value, float) else str(value) for value in values)
print(f"| {sys.argv[1]} |", " | ".join(cells), "|")' "$@"
}

bounds() {
    local scheme words
    echo '| Approximation | P | R | LM | Labels |'
    for scheme in official local dfs {local,dfs}" --trim $2"{," --conservative"} spanning; do
        read -ra words <<<"$scheme"
        "$semtrans" sdp upper-bound -i "$1" --format json --approximation "${words[@]}" |
            row "$scheme" precision recall exact_match tree_labels
    done
}

parsers() {
    local scheme words
    echo '| System | LF | LM | LAS | Tops P | Tops R | Tops F1 |'
    for scheme in "dfs --tops crf --trim "{none,"$3","$3 --conservative"} spanning; do
        read -ra words <<<"$scheme"
        "$semtrans" sdp train --quiet --model "$work" -i "$1" --approximation "${words[@]}" "${@:4}"
        "$semtrans" sdp evaluate --model "$work" -i "$2" --format json \
            ${COMPANION:+--companion "$COMPANION"} |
            row "$scheme" f1 exact_match tree_las tops.precision tops.recall tops.f1
    done
}

speed() {
    local format='%e s, %U s of CPU, %M KB'
    env time -f "training, two threads: $format" \
        "$semtrans" sdp train --quiet --threads 2 --model "$work" -i "$1"
    env time -f "loading and parsing, one thread: $format" \
        "$semtrans" sdp parse --threads 1 --model "$work" -i "$2" -o "$work/parsed.sdp"
    "$semtrans" score sdp --ref "$2" -i "$work/parsed.sdp"
}

bleu() {
    printf '%-24s' "$1"
    "$semtrans" generate --quiet --model "$work" --lang en --from sdp --search cube -i "$2" |
        "$semtrans" score bleu --ref "$3"
}

round_trip() {
    local system
    for system in sdp hssr; do
        "$semtrans" train --quiet --model "$work" --lang en --system "$system" --graphs "$1"
    done
    "$semtrans" sdp parse --model "$work" -i "$2" -o "$work/tagged.sdp"
    bleu 'gold graphs' "$2" "$3"
    bleu 'parsed with given tags' "$work/tagged.sdp" "$3"
    printf '%-24s' 'parsed from plain text'
    "$semtrans" translate --quiet --model "$work" --src en --tgt en --search cube -i "$3" |
        "$semtrans" score bleu --ref "$3"
}

case ${1:-} in
bounds | parsers | speed) "$@" ;;
round-trip) round_trip "${@:2}" ;;
*) sed -n '3,9s/^# //p' "$0" >&2 && exit 2 ;;
esac
