#!/usr/bin/env bash
set -eu
source ./wire.sh

count=0
for _ in $(seq 100); do
  count=$((count + $(echo x | cat | wc -l)))
done
ordered=$(sort <(echo b) <(echo a) | xargs)
awk -v start="shows: $count $ordered" '{ print start, $0 }' <<END
here
END
play
