#!/usr/bin/env bash
# `include_music!` in a user's crate: it builds again when a module changes, and reports mistakes.
set -euo pipefail

root=$PWD
crate=$(mktemp -d)
trap 'rm -rf "$crate"' EXIT
mkdir -p "$crate/src/music"
cp Cargo.lock "$crate"
cd "$crate"
cat >Cargo.toml <<TOML
[package]
name = "includes"
edition = "2021"

[dependencies]
notation = { package = "musikla", path = "$root/musikla", default-features = false, features = ["script"] }
TOML
echo 'fn main() { let _ = notation::include_music!("music/song.mkl"); }' >src/main.rs

check() { CARGO_TARGET_DIR=$root/target cargo check --offline --quiet 2>&1; }

# Saves a file, and expects a compile error with these words.
rejects() {
    sleep 1
    echo "$2" >"src/music/$1"
    if output=$(check) || ! grep -qF -- "$3" <<<"$output"; then
        printf 'expected an error with "%s", got:\n%s\n' "$3" "$output"
        exit 1
    fi
}

echo 'import "part"; L/4 C D E F ||' >src/music/song.mkl
echo 'fun part() => C' >src/music/part.mkl
check
rejects part.mkl 'fun part() => C H' 'music/part.mkl:1:17'
rejects song.mkl 'L/4 C D E F || C D E F G ||' '1 beat too long'
echo 'fun part() => C D E ||' >src/music/part.mkl
rejects song.mkl 'import "part"; L/4 C4 || part()' 'played through `part()` at music/song.mkl:1:26'
rejects song.mkl 'V200 C' 'music/song.mkl:1:'
rejects song.mkl ':violn C' 'violin'
rejects song.mkl 'import "absent"' 'music/absent.mkl'
echo "include_music! rebuilds and reports"
