#!/usr/bin/env bash
# Reruns the tables of Jones et al. (2012) and prints our figures, with the paper's in brackets.
# Usage: SEMTRANS_DATA=FOLDER [SEMTRANS=BINARY] scripts/jones-2012.sh [TABLE...]
# Tables 2 and 3 come from the same models, so asking for either prints both.
set -euo pipefail
shopt -s inherit_errexit

binary=${SEMTRANS:-target/release/semtrans}
geoquery=${SEMTRANS_DATA:?names the folder of public data sets}/geoquery
data=$geoquery/jones-2012
configs=$(dirname "$0")/../configs
folds=10
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

declare -A recipes=(
    [cansem M4]=cansem [cansem DD]=cansem-depdep [cansem GOLD]=cansem-given
    [synsem M4]=synsem-model4 [synsem DD]=synsem-depdep [synsem GOLD]=synsem
)

semtrans() { "$binary" --quiet "$@"; }

# Prints a field of the JSON on standard input, times a factor.
field() {
    sed -E "s/.*\"$1\": ?([-+0-9.e]+).*/\1/" | awk -v factor="$2" '{ printf "%.1f", $1 * factor }'
}

# Scores a file of outputs against a file of sentences. Only the Chinese ones end in " .".
bleu() {
    semtrans score bleu --tokenize none --format json --ref <(sed 's/ \.$//' "$2") \
        -i <(sed 's/ \.$//' "$1") | field score 1
}

# Trains a language into the model, from the files with a stem: RECIPE LANGUAGE STEM GRAPHS.
train() {
    local more=()
    [[ -f $3.$2.align && $4 == "$3.gqn" ]] && more=(--alignments "$2=$3.$2.align")
    semtrans train --model "$work/model" --config "$configs/${recipes[$1]}.toml" --graphs "$4" \
        --text "$2=$3.$2" --trees "$2=$3.$2.ptb" --entities "$2=$geoquery/entities/$2.tsv" "${more[@]}"
}

table_1() {
    local name aligner precision recall f1 scores
    printf '\nTable 1: alignment\n\n| | Precision | Recall | F1 |\n| --- | --- | --- | --- |\n'
    while read -r name aligner precision recall f1; do
        scores=$(semtrans align --aligner "$aligner" --graphs "$data/train.gqn" --format json \
            --text "$data/train.en" --trees "$data/train.en.ptb" --gold "$data/train.en.align")
        echo "| $name | $(field precision 100 <<<"$scores") ($precision)" \
            "| $(field recall 100 <<<"$scores") ($recall) | $(field f1 100 <<<"$scores") ($f1) |"
    done <<END
DD depdep 74.8 46.9 57.7
M4 model4 54.6 53.7 54.1
default sampled - - -
END
}

# Line n is held out in fold n mod 10.
cut_folds() {
    local fold kind
    for ((fold = 0; fold < folds; fold++)); do
        for kind in gqn en zh en.ptb zh.ptb en.align; do
            awk "NR % $folds != $fold" "$data/train.$kind" >"$work/kept$fold.$kind"
            awk "NR % $folds == $fold" "$data/train.$kind" | tee -a "$work/gold.$kind" >"$work/held$fold.$kind"
        done
    done
}

# Prints Smatch and BLEU over all held-out folds together: RECIPE LANGUAGE.
cross_validate() {
    local fold
    rm -f "$work/parsed" "$work/generated"
    for ((fold = 0; fold < folds; fold++)); do
        train "$1" "$2" "$work/kept$fold" "$work/kept$fold.gqn"
        semtrans parse --model "$work/model" --lang "$2" --to gqn -i "$work/held$fold.$2" >>"$work/parsed"
        semtrans generate --model "$work/model" --lang "$2" --tokenized -i "$work/held$fold.gqn" >>"$work/generated"
    done
    semtrans score smatch --from gqn --format json --ref "$work/gold.gqn" -i "$work/parsed" | field f1 100
    printf ' '
    bleu "$work/generated" "$work/gold.$2"
}

tables_2_and_3() {
    local language extractor aligner smatch bleu ours
    cut_folds
    printf '\nTables 2 and 3: analysis and generation\n\n'
    printf '| Language | Rules | Aligner | Smatch | BLEU |\n| --- | --- | --- | --- | --- |\n'
    while read -r language extractor aligner smatch bleu; do
        ours=$(cross_validate "$extractor $aligner" "$language")
        echo "| $language | ${extractor^^} | $aligner | ${ours% *} ($smatch) | ${ours#* } ($bleu) |"
    done <<END
en cansem M4 67.9 51.89
en cansem DD 56.4 48.82
en cansem GOLD 72.4 55.24
en synsem M4 81.5 52.47
en synsem DD 81.8 42.91
en synsem GOLD 84.4 53.3
zh cansem M4 67.8 50.28
zh synsem M4 76.8 45.82
END
}

table_4() {
    local graphs extractor aligner bleu ours
    cp "$data/train.gqn" "$work/GQN.gqn"
    semtrans reshape --graphs "$data/train.gqn" --trees "$data/train.en.ptb" \
        --alignments "$data/train.en.align" -o "$work/GQE.gqn"
    printf '\nTable 4: English to Chinese\n\n| Graphs | Rules | Aligner | BLEU |\n| --- | --- | --- | --- |\n'
    while read -r graphs extractor aligner bleu; do
        train "$extractor $aligner" en "$data/train" "$work/$graphs.gqn"
        train "$extractor M4" zh "$data/train" "$work/$graphs.gqn"
        semtrans translate --model "$work/model" --src en --tgt zh --pivot-only --tokenized \
            -i "$data/test.en" -o "$work/translated"
        ours=$(bleu "$work/translated" "$data/test.zh")
        echo "| $graphs | ${extractor^^} | $aligner | $ours ($bleu) |"
    done <<END
GQN cansem M4 42.74
GQN cansem DD 36.84
GQN synsem M4 28.22
GQN synsem DD 28.34
GQE cansem M4 38.88
GQE cansem DD 35.14
GQE synsem M4 32.24
GQE synsem DD 31.20
END
}

tables=" ${*:-1 2 3 4} "
[[ $tables =~ ^(\ [1-4])+\ $ ]] || { echo "the tables are 1, 2, 3 and 4" >&2; exit 2; }
if [[ $tables == *1* ]]; then table_1; fi
if [[ $tables == *[23]* ]]; then tables_2_and_3; fi
if [[ $tables == *4* ]]; then table_4; fi
