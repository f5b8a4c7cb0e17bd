#!/usr/bin/env bash
# What users get: a crate outside the checkout renders the fugue, and `cargo install` gives a working
# program, from the packages and from a git URL alike.
set -euo pipefail

root=$PWD
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
export CARGO_TARGET_DIR=$root/target MUSIKLA_CONFIG=$folder/musikla.ini
touch "$MUSIKLA_CONFIG"

# The builds below are the verification.
crates=(musikla-syntax musikla-macros musikla musikla-cli)
cargo package -q --locked --no-verify --allow-dirty "${crates[@]/#/--package=}"
mkdir "$folder/.cargo"
echo '[patch.crates-io]' > "$folder/.cargo/config.toml"
for crate in "${crates[@]}"; do
    mkdir "$folder/$crate"
    tar -xmzf "$(ls -t target/package/"$crate"-[0-9]*.crate | head -1)" -C "$folder/$crate" --strip-components=1
    ls "$folder/$crate"/{README.md,LICENSE-MIT,LICENSE-APACHE} > /dev/null
done
for crate in "${crates[@]::3}"; do
    echo "$crate.path = '$folder/$crate'" >> "$folder/.cargo/config.toml"
done

# Takes a new folder, the dependency, and the arguments of `cargo install`.
try_as_user() {
    mkdir -p "$1/src"
    cd "$1"
    cp "$root/Cargo.lock" .
    cp "$root/examples/fugue.rs" src/main.rs
    printf '[package]\nname = "user"\nedition = "2024"\n[features]\nscore = []\n' > Cargo.toml
    printf '[dependencies]\nanyhow = "1"\nmusikla = %s\n' "$2" >> Cargo.toml
    cargo run -q
    sox fugue.wav -n stat 2>&1 | awk '/^Length/ { long = $3 > 25 } /RMS +amp/ { loud = $3 > 0.01 } END { exit !(long && loud) }'

    cargo install -q --debug --root . "${@:3}"
    test "$(bin/musikla -c 'T120 L/4 C' -o -)" = '0 500 60 127 1'
    bin/musikla fugue.mid -o fugue.pdf
    pdfinfo fugue.pdf > /dev/null
}

try_as_user "$folder/from-packages" '"*"' --path "$folder/musikla-cli"
rm -r "$folder/.cargo"

# A repository of its own, since cargo cannot fetch from a shallow clone.
git init -q "$folder/repository"
git -C "$root" ls-files -z | tar -C "$root" --null -T - -c | tar -C "$folder/repository" -x
git -C "$folder/repository" add .
git -C "$folder/repository" -c user.name=ci -c user.email=ci@localhost commit -qm Snapshot
url=file://$folder/repository
try_as_user "$folder/from-git" "{ git = '$url' }" --locked --git "$url" musikla-cli
