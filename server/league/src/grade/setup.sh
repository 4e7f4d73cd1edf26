#!/usr/bin/env bash
# Gradescope runs this once, to build its image. Add what your students' agents need.
set -euo pipefail
apt-get update
apt-get install -y --no-install-recommends python3 openjdk-17-jdk-headless build-essential curl xz-utils

# Ubuntu 22.04's own Node.js and Rust are too old for the kits.
node='node-v20.18.0-linux-x64'
curl -fsSL "https://nodejs.org/dist/v20.18.0/$node.tar.xz" | tar -xJ -C /usr/local --strip-components=1
curl -fsSL https://sh.rustup.rs | sh -s -- -y --profile minimal --no-modify-path

# The Python packages that the assignment offers.
packages=()
if ((${#packages[@]} > 0)); then
  apt-get install -y --no-install-recommends python3-pip
  python3 -m pip install --no-cache-dir "${packages[@]}"
fi
