#!/usr/bin/env bash
# Usage: tools/lint.sh [FILE...]
# Checks the given files, or every tracked one. clang-tidy reads the compile commands of the build
# in $DISKWAKE_BUILD (default: build).
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
build=$(realpath "${DISKWAKE_BUILD:-$root/build}")
PATH=$root/.venv/bin:$PATH

# The static analyzer follows each function for at most so many steps. Its own default, which given
# files get, takes over three times as long as the lower limit, and reaches 0.2% more of the code.
if (($#)); then
    steps=225000
    mapfile -t files < <(realpath --relative-to="$root" "$@")
else
    steps=25000
    mapfile -t files < <(git -C "$root" ls-files)
fi
cd "$root"

failed=()

# check PATTERN COMMAND...: runs the command on the files whose paths match.
check() {
    local chosen
    mapfile -t chosen < <(printf '%s\n' "${files[@]}" | grep -E "$1")
    shift
    if ((${#chosen[@]})); then
        "$@" "${chosen[@]}" || failed+=("$*")
    fi
}

# A file that is compiled several times, as for each vector width, is checked once. Options that
# only GCC knows are dropped. Given several files, clang-tidy 14 reports false errors of va_list.
# shellcheck disable=SC2317 # called through check
tidy() {
    mkdir -p "$build/lint"
    python3 -c '
import json, sys
json.dump(list({entry["file"]: entry for entry in json.load(sys.stdin)}.values()), sys.stdout)
' <"$build/compile_commands.json" | sed 's/ -fcx-limited-range//g' \
        >"$build/lint/compile_commands.json"
    printf '%s\0' "$@" | xargs -0 -n 1 -P "$(nproc)" clang-tidy -p "$build/lint" --quiet \
        --extra-arg=-Wno-unknown-warning-option --extra-arg=-Wno-ignored-optimization-argument \
        --extra-arg={-fno-caret-diagnostics,-Xclang,-analyzer-config,-Xclang,max-nodes=$steps}
}

check '\.[ch]$' clang-format --dry-run --Werror
check '\.pyi?$' ruff check --quiet
check '\.pyi?$' ruff format --check --quiet
check '^(src|tools|examples)/.*\.pyi?$' mypy --no-error-summary
check '\.(sh|sbatch)$|^\.ci/run$' shellcheck --external-sources --source-path=SCRIPTDIR
check '\.c$' tidy # Last, because only this one can use all the cores that CI's tests leave.

if ((${#failed[@]})); then
    printf 'lint failed: %s\n' "${failed[@]}" >&2
    exit 1
fi
echo "lint: clean"
