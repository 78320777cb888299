# shellcheck shell=bash
# Sourced by quickstart.sh, test.sh and .ci/run: finds what is missing, installs it, and builds.
# Nothing that is already there is installed again, whether it came from apt or from a module.
# This must run with the bash 3.2 and the BSD tools of macOS.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${DISKWAKE_BUILD:-$root/build}
build=${build%/}
[[ $build == /* ]] || build=$PWD/$build
venv=$root/.venv
python=${PYTHON:-python3}
meson=meson
slurm=$build/slurm-packages
PATH=$PATH:$venv/bin:/usr/sbin
export NINJA=$root/tools/ninja.sh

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
    local name
    for name; do
        type -P "$name" >/dev/null || return 1
    done
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

# homebrew_names DEBIAN_PACKAGE...: the compiler and zlib come with Apple's command line tools.
homebrew_names() {
    local package names=()
    for package; do
        case $package in
        pkg-config | meson | git) names+=("$package") ;;
        ninja-build) names+=(ninja) ;;
        libopenmpi-dev) names+=(open-mpi) ;;
        libhdf5-*) names+=(hdf5-mpi) ;;
        libgsl-dev) names+=(gsl) ;;
        libyaml-dev) names+=(libyaml) ;;
        libcmocka-dev) names+=(cmocka) ;;
        python3-dev) names+=(python) ;;
        esac
    done
    echo "${names[*]}"
}

# Installs the noted packages. It asks for a password only if one of them is needed.
install_packages() {
    if ((${#needed[@]} == 0)); then
        ((${#wanted[@]})) || return 0
        if ! has apt-get || ! { ((EUID == 0)) || sudo -n true 2>/dev/null; }; then
            echo "Tests that use these will be skipped: ${wanted[*]}" >&2
            wanted=()
            return 0
        fi
    fi
    if ! has apt-get && has brew; then
        echo "Some of what diskwake needs is missing. With Homebrew, run:" >&2
        echo "    brew install $(homebrew_names "${needed[@]}")" >&2
        exit 1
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

# has_header NAME: whether the compiler finds it without flags.
has_header() {
    # shellcheck disable=SC2086 # CC may hold options
    echo "#include <$1>" | ${CC:-cc} -E - &>/dev/null
}

# Prints the path of the user's MPI compiler wrapper, if there is one. A Cray has none.
find_mpicc() {
    local name=${CC:-cc}
    name=${name#*ccache }
    [[ ${name##*/} == mpi* ]] || name=mpicc
    name=${MPICC:-$name}
    type -P "${name%% -*}"
}

# Prints Debian's name for the user's MPI: openmpi or mpich. It prints "other" for one that is not
# Debian's, as from a module, and "none" if there is no MPI.
mpi_kind() {
    local mpicc
    mpicc=$(find_mpicc) || true
    if [[ $mpicc -ef /usr/bin/mpicc.openmpi ]]; then
        echo openmpi # Without libopenmpi-dev, this wrapper is there but does not work.
    elif [[ -n $mpicc ]]; then
        case $("$mpicc" -show 2>/dev/null) in
        *-I/usr/lib/*-linux-*/openmpi/include*) echo openmpi ;;
        *-I/usr/include/*-linux-*/mpich*) echo mpich ;;
        *) echo other ;;
        esac
    elif [[ -n ${MPICC:-} ]] || has_header mpi.h; then
        echo other
    else
        echo none
    fi
}

# has_hdf5_for MPI_KIND: Debian's package, or an HDF5 of the user's own, which meson will check.
has_hdf5_for() {
    pkg-config --exists "hdf5-$1" && return
    local h5pcc
    h5pcc=$(type -P h5pcc) && [[ $h5pcc != /usr/bin/* && $h5pcc != /bin/* ]] && return
    PKG_CONFIG_LIBDIR='' pkg-config --exists hdf5
}

# Debian's HDF5 brings Debian's MPI with it, so nothing is installed beside any other MPI.
note_mpi_packages() {
    local kind
    kind=$(mpi_kind)
    case $kind in
    none) need "libopenmpi-dev openmpi-bin libhdf5-openmpi-dev" false ;;
    openmpi | mpich) need "libhdf5-$kind-dev" has_hdf5_for "$kind" ;;
    esac
}

has_mpich() {
    has mpicc.mpich mpirun.mpich && pkg-config --exists hdf5-mpich
}

has_zlib() {
    pkg-config --exists zlib || has_header zlib.h
}

has_gsl() {
    pkg-config --exists gsl || has gsl-config
}

has_meson() {
    local major minor
    IFS=. read -r major minor _ <<<"$("$meson" --version 2>/dev/null)"
    has ninja && ((major > 0 || minor >= 61))
}

can_make_venv() {
    "$python" -c 'import ensurepip, venv'
}

make_venv() {
    [[ -x $venv/bin/pip ]] || "$python" -m venv "$venv"
}

note_program_packages() {
    need "gcc libc6-dev" has_header stdio.h
    need pkg-config has pkg-config
    note_mpi_packages
    need libgsl-dev has_gsl
    need zlib1g-dev has_zlib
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
    # Debian ranks its MPICH below its Open MPI, so mpicc and mpirun remain Open MPI's. Beside any
    # other MPI, installing it would give the machine a new default.
    case $(mpi_kind) in
    none | openmpi) want "mpich libmpich-dev libhdf5-mpich-dev" has_mpich ;;
    esac
    want ccache has ccache
    want busybox has busybox
    want "clang libclang-rt-dev" has_sanitizers
    want hdf5-tools has h5dump
    want locales test -r /usr/share/i18n/locales/de_DE
    want strace has strace
}

has_slurm() {
    PATH=$slurm/usr/bin:$slurm/usr/sbin:$PATH has slurmctld slurmd sbatch munged
}

# Provides what tests/slurm needs. Debian's packages of the daemons would start system services, now
# and at each boot. So they are only unpacked, into $slurm, and only their libraries are installed.
install_slurm() {
    local file library packages=(slurmctld slurmd slurm-client munge)
    want environment-modules test -n "${MODULESHOME:-}" -o -r /etc/profile.d/modules.sh
    if has_slurm || ! has apt-get; then
        install_packages
        return
    fi
    want slurm-wlm-basic-plugins is_installed slurm-wlm-basic-plugins
    install_packages # This also fetches apt's lists, which a new machine lacks.
    for library in $(apt-cache depends --important "${packages[@]}" |
        sed -n 's/^ *Depends: \(lib.*\)/\1/p' | sort -u); do
        want "$library" is_installed "$library"
    done
    install_packages
    is_installed slurm-wlm-basic-plugins || return 0

    echo "Unpacking in $slurm: ${packages[*]}"
    mkdir -p "$slurm"
    (cd "$slurm" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "${packages[@]}")
    for file in "$slurm"/*.deb; do
        dpkg-deb --extract "$file" "$slurm"
        rm "$file"
    done
    # An installation would give the daemons their usual names.
    for file in "$slurm"/usr/sbin/*-wlm; do
        [[ ! -e $file ]] || mv "$file" "${file%-wlm}"
    done
}

# install_python_packages EXTRA...: points $python at an interpreter that has the package's
# dependencies and these extras. That is the user's own if it has them all, and otherwise .venv's.
install_python_packages() {
    local requirements=("$root/tools/requirements.py" "$@")
    if [[ -e $venv ]] || ! "$python" "${requirements[@]}" --check 2>/dev/null; then
        make_venv
        python=$venv/bin/python
        "$python" "${requirements[@]}" |
            tr '\n' '\0' |
            xargs -0 "$python" -m pip install --quiet --disable-pip-version-check --no-compile
    fi
}

# quietly COMMAND...: prints nothing unless it fails.
quietly() {
    local log
    if ! log=$("$@" 2>&1); then
        echo "$log" >&2
        return 1
    fi
}

# configure FOLDER MESON_OPTION...
configure() {
    if ! has_meson; then
        make_venv
        "$venv/bin/pip" install --quiet --disable-pip-version-check meson ninja
        meson=$venv/bin/meson
    fi
    local again=()
    [[ ! -f $1/build.ninja ]] || again=(--reconfigure)
    echo "Building in $1"
    quietly "$meson" setup "${again[@]}" "$1" "$root" "${@:2}"
}

# compile FOLDER MESON_OPTION...: builds everything, with the MPI that is loaded at this moment.
compile() {
    rm -f "$1/tools/configure/mpicc.txt" # Meson's record of the MPI that it chose last time.
    configure "$@" && quietly "$NINJA" -C "$1"
}

# Builds the program alone with Debian's MPICH. The folder lies beside the main build, so that the
# sources have the same relative paths and ccache reuses every object that does not depend on MPI.
compile_with_mpich() {
    [[ -f $build-mpich/build.ninja ]] ||
        configure "$build-mpich" -Dmpicc=mpicc.mpich -Dtests=disabled ${CI:+-Dwerror=true} ||
        return
    quietly "$NINJA" -C "$build-mpich" src/cli/diskwake
}
