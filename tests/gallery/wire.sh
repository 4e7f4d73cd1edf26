# shellcheck shell=bash

# Waits in every turn of a match.
play() {
  exec 3<>"/dev/tcp/$ARENA_HOST/$ARENA_PORT"
  while IFS= read -r -d '' line <&3; do
    case $line in
      '#G'*) return ;;
      '#E'*) printf '#T N\0' >&3 ;;
    esac
  done
}
