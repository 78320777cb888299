# shellcheck shell=bash
# Sourced by quickstart.sh, test.sh and .ci/run: finds what is missing, installs it, and builds.
# Nothing that is already there is installed again, whether it came from apt or from a module.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034 # for the scripts that source this
build=$(realpath -m "${DISKWAKE_BUILD:-$root/build}")
venv=$root/.venv
python=${PYTHON:-python3}
meson=meson
PATH=$PATH:$venv/bin:/usr/sbin

needed=()
wanted=()

# need PACKAGES PROBE...: notes the Debian packages unless the probe succeeds.
need() {
    "${@:2}" &>/dev/null || read -ra needed <<<"${needed[*]} $1"
}

# want PACKAGES PROBE...: the same, for what only some tests use.
want() {
    "${@:2}" &>/dev/null || read -ra wanted <<<"${wanted[*]} $1"
}

has() {
    type -P "$@" >/dev/null
}

can_become_root() {
    ((EUID == 0)) || sudo -n true 2>/dev/null
}

# Installs the noted packages. It asks for a password only if one of them is needed.
install_packages() {
    if ((${#needed[@]} == 0)); then
        ((${#wanted[@]})) || return 0
        if ! has apt-get || ! can_become_root; then
            echo "Tests that use these will be skipped: ${wanted[*]}" >&2
            wanted=()
            return 0
        fi
    fi
    local package apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    echo "Installing: ${needed[*]} ${wanted[*]}"
    if has apt-get "${apt[0]}"; then
        # One unreachable source fails the update, though the others may be enough.
        "${apt[@]}" update || true
        for package in "${wanted[@]}"; do
            ! apt-cache show "$package" &>/dev/null || needed+=("$package")
        done
        if "${apt[@]}" install -y --no-install-recommends "${needed[@]}" >/dev/null; then
            needed=() wanted=()
            return 0
        fi
    fi
    echo "Cannot install them. Load their modules, or ask for them: see docs/install.md." >&2
    exit 1
}

has_parallel_hdf5() {
    pkg-config --exists hdf5-openmpi || pkg-config --exists hdf5-mpi || has h5pcc ||
        [[ $(h5cc -showconfig) == *"Parallel HDF5: yes"* ]]
}

has_gsl() {
    pkg-config --exists gsl || has gsl-config
}

has_compiler() {
    # shellcheck disable=SC2086 # CC may hold options
    echo '#include <stdio.h>' | ${CC:-cc} -E -
}

has_meson() {
    has ninja && printf '0.61\n%s\n' "$("$meson" --version 2>/dev/null)" | sort -CV
}

can_make_venv() {
    "$python" -c 'import ensurepip, venv'
}

make_venv() {
    [[ -x $venv/bin/pip ]] || "$python" -m venv "$venv"
}

note_program_packages() {
    need "gcc libc6-dev" has_compiler
    need pkg-config has pkg-config
    need "libopenmpi-dev openmpi-bin" has mpicc mpirun
    need libhdf5-openmpi-dev has_parallel_hdf5
    need libgsl-dev has_gsl
    need zlib1g-dev pkg-config --exists zlib
    need libyaml-dev pkg-config --exists yaml-0.1
    has_meson || meson=$venv/bin/meson
    # Clusters seldom have meson. If nothing else needs root, pip provides it.
    if ! has_meson && { ((${#needed[@]})) || ! can_make_venv 2>/dev/null; }; then
        meson=meson
        need "meson ninja-build" false
    fi
}

has_python_headers() {
    "$python" -c '
import os, sysconfig
os.stat(os.path.join(sysconfig.get_path("include"), "Python.h"))'
}

has_sanitizers() {
    local scratch status=0
    scratch=$(mktemp)
    echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' |
        clang -fsanitize=fuzzer,address,undefined -x c - -o "$scratch" || status=$?
    rm -f "$scratch"
    return $status
}

note_test_packages() {
    note_program_packages
    need libcmocka-dev pkg-config --exists cmocka
    need python3-dev has_python_headers
    need python3-venv can_make_venv
    need git has git
    want "clang libclang-rt-dev" has_sanitizers
    want "slurmctld slurmd slurm-client munge" has slurmctld slurmd sbatch munged
    want environment-modules test -n "${MODULESHOME:-}" -o -r /etc/profile.d/modules.sh
    want hdf5-tools has h5dump
    want locales test -r /usr/share/i18n/locales/de_DE
    want man-db has man
}

# install_python_packages EXTRA...: points $python at an interpreter that has the package's
# dependencies and these extras. That is the user's own if it has them all, and otherwise .venv's.
install_python_packages() {
    local requirements=("$root/tools/requirements.py" "$@")
    if [[ -e $venv ]] || ! "$python" "${requirements[@]}" --check 2>/dev/null; then
        make_venv
        python=$venv/bin/python
        "$python" "${requirements[@]}" |
            xargs -d '\n' "$python" -m pip install --quiet --disable-pip-version-check --no-compile
    fi
}

# compile FOLDER MESON_OPTION...
compile() {
    if ! has_meson; then
        make_venv
        "$venv/bin/pip" install --quiet --disable-pip-version-check meson ninja
        meson=$venv/bin/meson
    fi
    local again=() log
    [[ ! -f $1/build.ninja ]] || again=(--reconfigure)
    echo "Building in $1"
    if ! log=$("$meson" setup "${again[@]}" "$1" "$root" "${@:2}" 2>&1 && ninja -C "$1" 2>&1); then
        echo "$log" >&2
        return 1
    fi
}
