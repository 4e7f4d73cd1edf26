#!/usr/bin/env bash
set -eu
source ./wire.sh

echo "shows: $(./helper.sh)"
play
