# shellcheck shell=bash
# What the scripts in this folder share. They source it from the root of the project.

# Prints a command with the seconds since the outermost script began, and runs it.
step() {
  printf '\n== [%ss] %s\n' "$(($(date +%s) - CI_STARTED_AT))" "$*"
  "$@"
}

fail() {
  echo "$0: $*" >&2
  exit 1
}

# The compiler's messages and rustdoc's pages differ between versions, and both are compared.
require_pinned_compiler() {
  local pinned
  pinned=$(cat ui-tests/compiler)
  if [[ $(rustc --version) != "rustc $pinned."* ]]; then
    fail "this needs Rust $pinned; with rustup, set RUSTUP_TOOLCHAIN=$pinned"
  fi
}

export CI_STARTED_AT=${CI_STARTED_AT:-$(date +%s)}
