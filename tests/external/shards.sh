#!/usr/bin/env bash
# A sweep in shards under GNU parallel gives the file of the same sweep in one piece.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

sweep=(sweep cross-edges -n 10..1204:60 -k 3,log --trials 10)
parallel --will-cite --quote "$NETKNIT" "${sweep[@]}" --threads 1 --shard {}/4 --out part{}.csv ::: 0 1 2 3 >/dev/null
"$NETKNIT" merge part?.csv --out merged.csv >/dev/null
"$NETKNIT" "${sweep[@]}" --out whole.csv >/dev/null
cmp merged.csv whole.csv
echo "shards: ok"
