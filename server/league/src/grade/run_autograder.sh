#!/usr/bin/env bash
# Gradescope runs this for each submission, from beside source/, submission/ and results/.
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)
results=$root/results/results.json
PATH=$PATH:${HOME:-/root}/.cargo/bin

# Running out of time would otherwise leave no result, and no word to the student.
mkdir -p "$root/results"
echo '{"score": 0, "output": "Grading did not finish. The agent may be too slow; if it is not, tell your teacher."}' >"$results"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/class"
cp -R "$root/submission" "$work/class/submission"
cd "$root/source"
chmod +x arena

# Gradescope's container may not allow confinement. It holds only this one submission.
confinement=()
./arena sandbox || confinement=(--no-sandbox)
timeout 570 ./arena grade "$work/class" --out "$work/out" --jobs 1 --watch 0 "${confinement[@]}" "${ARGUMENTS[@]}"
cp "$work/out/gradescope/submission/results.json" "$results"
