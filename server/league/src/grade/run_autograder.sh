#!/usr/bin/env bash
# Gradescope runs this for each submission, from beside source/, submission/ and results/.
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)
results=$root/results/results.json
seconds=570
PATH=$PATH:${HOME:-/root}/.cargo/bin

# If a step fails there is no result, so Gradescope reports a failure of the autograder, and gives no score.
mkdir -p "$root/results"
rm -f "$results"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/class"
cp -R "$root/submission" "$work/class/submission"
cd "$root/source"
chmod +x arena

# Gradescope's container may not allow confinement. It holds only this one submission.
confinement=()
./arena sandbox || confinement=(--no-sandbox)
status=0
timeout "$seconds" ./arena grade "$work/class" --out "$work/out" --jobs 1 --watch 0 "${confinement[@]}" "${ARGUMENTS[@]}" || status=$?
if ((status == 124)); then
  ./arena merge "$work/out" --partial --jobs 1 --watch 0
elif ((status != 0)); then
  exit "$status"
fi
cp "$work/out/gradescope/submission/results.json" "$results"
