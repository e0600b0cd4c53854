#!/usr/bin/env bash
# Installs the last commit twice, from its packages and from a git URL, and checks that each
# binary translates once every source file that it was built from is gone.
# Usage: scripts/check-install.sh [--debug | --profile NAME]
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
build=$scratch/build
export CARGO_TARGET_DIR=$build/target CARGO_INCREMENTAL=0
# Packages lack the workspace's profiles. With these, both debug builds share their dependencies.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
largest_package=10000000

fail() {
    echo "error: $1" >&2
    exit 1
}

git clone --quiet "$checkout" "$build/clone"
cd "$build/clone"

# A folder of every dependency and of our packages stands in for the registry.
mkdir -p "$build/home"
cargo vendor --locked --versioned-dirs --respect-source-config "$build/registry" \
    >"$build/home/config.toml" 2>"$build/log" || fail "$(cat "$build/log")"
cargo package --quiet --workspace --locked --offline --no-verify
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    name=$(basename "$package" .crate)
    size=$(wc -c <"$package")
    ((size <= largest_package)) || fail "$name has $size bytes, which a registry would refuse"
    tar -xzf "$package" -C "$build/registry"
    for licence in LICENSE-APACHE LICENSE-MIT; do
        cmp --silent "$licence" "$build/registry/$name/$licence" || fail "$name lacks $licence"
    done
    checksum=$(sha256sum "$package" | cut -d ' ' -f 1)
    echo "{\"files\": {}, \"package\": \"$checksum\"}" >"$build/registry/$name/.cargo-checksum.json"
done

cd "$scratch"
install=(env CARGO_HOME="$build/home" cargo install --quiet --locked "$@" semtrans-cli)
"${install[@]}" --root packages
"${install[@]}" --root git --git "file://$build/clone"
rm -rf "$build"

for source in packages git; do
    translation=$("$source/bin/semtrans" --strict translate --src en --tgt zh "Which rivers run through Ohio?")
    [[ $translation == *俄亥俄* ]] || fail "installed from $source, it gave '$translation'"
    echo "from $source: $translation"
done
