#!/usr/bin/env bash
# Installs what is missing, builds diskwake, and runs every test.
set -eo pipefail
source "$(dirname "$0")/setup.sh"

reports=$build/reports

# meson_tests FOLDER NAME OPTION...
meson_tests() {
    local status=0
    "$meson" test -C "$1" --no-rebuild --print-errorlogs --timeout-multiplier 3 "${@:3}" ||
        status=$?
    cp "$1/meson-logs/testlog.json" "$reports/$2.json"
    return $status
}

c_tests() {
    meson_tests "$build" c --no-suite sweep
}

sanitized_tests() {
    if ! has_sanitizers &>/dev/null; then
        echo "No clang with sanitizers: the sweep runs without them, and the fuzzers not at all."
        [[ -z ${CI:-} ]] && meson_tests "$build" sweep --suite sweep
        return
    fi
    CC=clang compile "$build/sanitize" --buildtype=debugoptimized -Db_lundef=false \
        -Db_sanitize=address,undefined -Dc_args='-fsanitize=fuzzer-no-link' &&
        UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
            meson_tests "$build/sanitize" sanitized --suite sweep --suite fuzz
}

python_tests() {
    # pip leaves the packages uncompiled, since the tests import only a small part of them.
    unset PYTHONDONTWRITEBYTECODE
    # Files start in alphabetical order: sorted by their number of tests, the slowest would be last.
    (cd "$root" && DISKWAKE_BUILD=$build "$python" -m pytest --quiet --numprocesses 3 \
        --dist loadfile --no-loadscope-reorder --durations 10 --junit-xml "$reports/python.xml")
}

prepare() {
    note_test_packages
    install_packages
    install_python_packages test
    compile "$build" -Dtests=enabled -Dpython="$(command -v "$python")"
    ! has_mpich || compile_with_mpich
}

failed=()
stage() {
    local start=$SECONDS
    "$1" || failed+=("$1")
    echo "== $1: $((SECONDS - start)) s"
}

prepare
rm -rf "$reports"
mkdir "$reports"
stage c_tests
stage sanitized_tests
stage python_tests
"$python" "$root/tools/tally.py" "$reports" "${failed[@]}"
