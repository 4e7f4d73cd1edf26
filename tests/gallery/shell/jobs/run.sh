#!/usr/bin/env bash
set -eu
source ./wire.sh

sleep 60 &
kill $!
wait $! || ended=$?
timeout 0.05 sleep 60 || late=$?
echo "shows: $ended $late"
trap 'echo "shows: trapped"' USR1
kill -USR1 $$
play
