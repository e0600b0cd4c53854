#!/usr/bin/env bash
# Counts how many GeoQuery queries come out as the data has them when converted.
# Usage: SEMTRANS_DATA=FOLDER [SEMTRANS=BINARY] scripts/notations.sh
set -euo pipefail

semtrans=${SEMTRANS:-target/release/semtrans}
geoquery=${SEMTRANS_DATA:?names the folder of public data sets}/geoquery

# Converts through each format in turn. A refused item leaves an empty line and status 1.
through() {
    if (($# == 1)); then
        cat
    else
        { "$semtrans" convert --from "$1" --to "$2" 2>/dev/null || (($? == 1)); } | through "${@:2}"
    fi
}

# Prints how many lines of two files are equal, and how many of the first are empty.
compare() {
    paste "$2" "$3" | awk -F '\t' -v name="$1" '
        $1 == "" { refused++ }
        $1 != "" && $1 == $2 { equal++ }
        END { printf "%-42s %3d of %d, %d refused\n", name, equal, NR, refused }'
}

for split in train test; do
    funql=$geoquery/standard/$split.funql
    prolog=$geoquery/standard/$split.prolog
    gqn=$geoquery/jones-2012/$split.gqn
    # Passing through a graph settles the order of goals and the names of variables.
    settled() { through prolog penman prolog <"$prolog"; }

    echo "== $split"
    compare "FunQL, PENMAN, FunQL: same bytes" <(through funql penman funql <"$funql") "$funql"
    compare "Prolog, PENMAN, Prolog: same bytes" <(settled) "$prolog"
    compare "FunQL, Prolog, FunQL: same bytes" <(through funql prolog funql <"$funql") "$funql"
    compare "Prolog to FunQL: same bytes" <(through prolog funql <"$prolog") "$funql"
    compare "gqn to FunQL: same bytes" <(through gqn funql <"$gqn") "$funql"
    compare "FunQL to Prolog: same but for order" <(through funql prolog <"$funql") <(settled)
    compare "gqn to Prolog: same but for order" <(through gqn prolog <"$gqn") <(settled)
done
