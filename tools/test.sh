#!/usr/bin/env bash
# Installs what is missing, builds diskwake, and runs the tests.
set -eo pipefail
source "$(dirname "$0")/setup.sh"

usage="Usage: tools/test.sh [--quick | --slurm]
  --quick   run only the C tests and those in tests/quick.txt, which check every part briefly.
  --slurm   also test the job scripts. This runs the daemons of SLURM and munge as you, on
            loopback, until the tests end. It installs no system service."
option=$* workers=3 pytest_arguments=()
case $option in
"") ;;
--quick) workers=2 && mapfile -t pytest_arguments <"$root/tests/quick.txt" ;;
--slurm) pytest_arguments=(--slurm) ;;
-h | --help) echo "$usage" && exit ;;
*) echo "$usage" >&2 && exit 2 ;;
esac

reports=$build/reports

# meson_tests FOLDER NAME OPTION...: meson builds only what the chosen tests need. The lines that
# count its steps are left out.
meson_tests() {
    local status=0 report=$1/meson-logs/testlog.json
    rm -f "$report"
    "$meson" test -C "$1" --print-errorlogs --timeout-multiplier 3 "${@:3}" |
        sed -E '/^\[[0-9]+\/[0-9]+\] /d' || status=$?
    cp "$report" "$reports/$2.json" && return $status
}

c_tests() {
    meson_tests "$build" c --no-rebuild --no-suite sweep
}

# A trap by UBSan in the solver is a SIGILL, for which ASan prints the stack.
sanitized_tests() {
    CC=clang configure "$build/sanitize" --buildtype=debugoptimized -Db_lundef=false \
        -Db_sanitize=address,undefined -Dc_args='-fsanitize=fuzzer-no-link -gline-tables-only' &&
        ASAN_OPTIONS=handle_sigill=2 UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
            meson_tests "$build/sanitize" sanitized --suite sweep --suite fuzz
}

plain_sweep() {
    echo "No clang with sanitizers: the sweep runs without them, and the fuzzers not at all."
    [[ -z ${CI:-} ]] && meson_tests "$build" sweep --no-rebuild --suite sweep
}

python_tests() {
    # pip leaves the packages uncompiled, since the tests import only a small part of them.
    unset PYTHONDONTWRITEBYTECODE
    # Files start in the order of conftest.py. By their number of tests, the slowest would be last.
    (cd "$root" && DISKWAKE_BUILD=$build "$python" -m pytest --quiet --numprocesses $workers \
        --dist loadfile --no-loadscope-reorder --durations 10 --junit-xml "$reports/python.xml" \
        "${pytest_arguments[@]}")
}

# stage FUNCTION: runs it, and prints its time.
stage() {
    local start=$SECONDS status=0
    "$1" || status=$?
    echo "== $1: $((SECONDS - start)) s"
    return $status
}

note_test_packages
[[ $option != --quick ]] || wanted=()
install_packages
[[ $option != --slurm ]] || install_slurm
install_python_packages test wheel
compile "$build" -Dtests=enabled -Dpython="$(command -v "$python")"
rm -rf "$reports"
mkdir "$reports"
failed=()

# Each of pytest's workers may build at the same time as the sanitized stage.
export DISKWAKE_BUILDS_AT_ONCE=$((workers + 1))

# The stages end with this script, however that ends.
mark=DISKWAKE_STARTED_BY_$$=$(date +%s%N)
export "${mark?}"
"$python" "$root/tools/kill_leftovers.py" $$ "$mark" &>/dev/null &

# The sweep uses one core for a long time, so the sanitized stage runs beside the others.
if [[ $option == --quick ]]; then
    echo "This is only the quick check. For all tests: tools/test.sh"
elif has_sanitizers &>/dev/null; then
    stage sanitized_tests >"$build/sanitized.log" 2>&1 &
    sanitized=$!
else
    stage plain_sweep || failed+=(plain_sweep)
fi
stage c_tests || failed+=(c_tests)
stage python_tests || failed+=(python_tests)
if [[ -n ${sanitized:-} ]]; then
    wait "$sanitized" || failed+=(sanitized_tests)
    cat "$build/sanitized.log"
fi
[[ -n $option ]] || echo "The job scripts were not tested. To test them: tools/test.sh --slurm"
"$python" "$root/tools/tally.py" "$reports" "${failed[@]}"
