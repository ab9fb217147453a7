#!/usr/bin/env bash
# Each way of installing gives a binary that runs outside the checkout. The Git one installs HEAD.
set -euo pipefail
checkout=$(git rev-parse --show-toplevel)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}

install() {
  local name=$1
  shift
  cargo install --quiet --locked --debug --root "$folder/$name" "$@" 2> >(grep -v 'to your PATH' >&2)
  (cd "$folder" && "$name/bin/netknit" run cross-edges -n 10 --seed 42 --html "$name.html" --json) >"$folder/result"
  grep -q '"running_time":90,' "$folder/result"
  echo "install from $name: ok"
}

cd "$checkout"
install path --path .
install git --git "file://$checkout" --rev "$(git rev-parse HEAD)"
cargo package --quiet --locked --no-verify --allow-dirty --target-dir "$folder"
tar -xzf "$folder"/package/netknit-*.crate -C "$folder"
install package --path "$folder"/netknit-*/
