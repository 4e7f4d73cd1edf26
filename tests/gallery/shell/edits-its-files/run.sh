#!/usr/bin/env bash
set -eu
source ./wire.sh

folder=$(mktemp -d)
cp -p games.txt "$folder"
sed -i s/1/2/ games.txt
mv "$folder/games.txt" games.old
rmdir "$folder"
echo "shows: $(cat games.txt) $(cat games.old)"
play
