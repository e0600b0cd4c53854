#!/usr/bin/env bash
# Retrains the built-in model from its corpus, and exports its language models to lm/.
# Build the binary again afterwards, to embed the new model.
set -euo pipefail
cd "$(dirname "$0")/.."
semtrans=${SEMTRANS:-target/release/semtrans}
corpus=models/geography/corpus
model=models/geography/model
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cut -f1 "$corpus"/questions/*.tsv >"$work/train.funql"
arguments=()
column=2
for language in en zh de; do
    cut -f$((column++)) "$corpus"/questions/*.tsv >"$work/train.$language"
    arguments+=(--text "$language=$work/train.$language")
    arguments+=(--entities "$language=$corpus/entities.$language.tsv")
done
"$semtrans" train --model "$model" --graphs "$work/train.funql" "${arguments[@]}"

mkdir -p lm
for language in en zh de; do
    "$semtrans" info --model "$model" --lang "$language" --arpa -o "lm/$language.arpa.gz"
done
