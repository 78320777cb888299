#!/bin/sh
# run.sh FUZZER SEEDS [OPTION]...: runs a libFuzzer target from a folder of seeds, leaving it as it is.
set -eu
fuzzer=$1 seeds=$2
shift 2
corpus=$(mktemp -d)
trap 'rm -rf "$corpus"' EXIT
UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 "$fuzzer" -timeout=20 "$@" "$corpus" "$seeds"
