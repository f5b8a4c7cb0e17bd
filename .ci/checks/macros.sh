#!/usr/bin/env bash
# The compile errors, the macros under rust-analyzer and rustfmt, and a user's crate outside the workspace with the dependency renamed.
set -euo pipefail

# shellcheck disable=SC2086 # several words
cargo test ${CARGO_FLAGS:---workspace --all-features} --test compile_errors --test macros -- --ignored

root=$PWD
crate=$(mktemp -d)
trap 'rm -rf "$crate"' EXIT
mkdir -p "$crate/src/bin"
cp Cargo.lock "$crate"
sed 's/musikla::/notation::/g' tests/outside/fugue.rs >"$crate/src/bin/fugue.rs"
cat >"$crate/Cargo.toml" <<TOML
[package]
name = "outside"
edition = "2021"

[dependencies]
notation = { package = "musikla", path = "$root/musikla", default-features = false }
TOML
cd "$crate"
CARGO_TARGET_DIR=$root/target cargo check --offline
