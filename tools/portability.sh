#!/usr/bin/env bash
# Usage: tools/portability.sh [CHECK...]
# The checks of other compilers and machines that are too slow for CI. Run them on Debian before a
# release. Each builds in a folder of its own under build/portability, with warnings as errors.
#
#   clang     builds everything with Clang, and runs the C tests
#   aarch64   builds the library for 64-bit ARM Linux, and runs its shorter tests under qemu
#   macos     compiles and links the library for Apple silicon and for Intel Macs; runs nothing
#   meson     builds the program with the oldest meson that we allow and with the newest
#   lowest    runs the Python tests with the lowest versions of Python and of each package that
#             pyproject.toml allows
set -eo pipefail
source "$(dirname "$0")/setup.sh"

work=$build/portability

# c_tests FOLDER PATTERN: runs the C tests, except those whose names match.
c_tests() {
    local names
    mapfile -t names < <("$meson" test -C "$1" --no-rebuild --list | sed 's|.* / ||' | grep -Ev "$2")
    "$meson" test -C "$1" --no-rebuild --print-errorlogs --timeout-multiplier 10 "${names[@]}"
}

# use_meson NAME REQUIREMENT: installs that meson outside .venv, and points $meson at it.
use_meson() {
    export PYTHONPATH=$work/$1
    meson=$work/$1/bin/meson
    [[ -x $meson ]] ||
        "$python" -m pip install --quiet --disable-pip-version-check --target "$work/$1" "$2"
}

check_clang() {
    CC=clang compile "$work/clang" -Dwerror=true -Dtests=enabled
    c_tests "$work/clang" sweep
}

# unpack_arm64 FOLDER PACKAGE...: uses private package lists, and leaves the system as it is.
unpack_arm64() {
    local package apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64
        -o Dir::State::lists="$1/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$1/cache"
        -o APT::Sandbox::User="$(id -un)")
    mkdir -p "$1/lists/partial" "$1/cache"
    "${apt[@]}" update || true # One unreachable source fails the update.
    (cd "$1/cache" && "${apt[@]}" download "${@:2}")
    for package in "$1"/cache/*.deb; do
        dpkg-deb --extract "$package" "$1"
    done
}

check_aarch64() {
    local tree=$work/arm64-packages
    local lib=$tree/usr/lib/aarch64-linux-gnu
    [[ -d $lib ]] ||
        unpack_arm64 "$tree" libgsl-dev '^libgsl[0-9]+$' libgslcblas0 libcmocka-dev libcmocka0
    cat >"$work/aarch64.ini" <<END
[binaries]
c = 'aarch64-linux-gnu-gcc'
ar = 'aarch64-linux-gnu-ar'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-aarch64', '-L', '/usr/aarch64-linux-gnu']
[properties]
sys_root = '$tree'
pkg_config_libdir = '$lib/pkgconfig'
[built-in options]
c_args = ['-I$tree/usr/include']
c_link_args = ['-L$lib', '-Wl,-rpath,$lib', '-Wl,--disable-new-dtags']
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
    compile "$work/aarch64" --cross-file "$work/aarch64.ini" -Dwerror=true -Dprogram=false \
        -Dtests=enabled
    # The longest tests take too long under qemu, which emulates floating point in software.
    c_tests "$work/aarch64" 'sweep|scans|estimate|midpoint|series|threads'
}

# Zig carries Clang, Apple's headers, the list of the symbols of Apple's C library, and a linker.
# GSL is replaced by a list of its symbols, so any other symbol that macOS lacks fails the link.
check_macos() {
    local gsl=$work/macos-gsl zig cpu
    install_python_packages macos-headers
    zig=$("$python" -c 'import ziglang; print(ziglang.__path__[0])')/zig
    use_meson meson-newest meson
    mkdir -p "$gsl/include"
    ln -sfn /usr/include/gsl "$gsl/include/gsl"
    nm --dynamic --defined-only "$(pkg-config --variable=libdir gsl)/libgsl.so" |
        awk '$3 ~ /^gsl_/ { print "char " $3 ";" }' >"$gsl/symbols.c"

    for cpu in aarch64 x86_64; do
        mkdir -p "$gsl/$cpu"
        "$zig" cc -target "$cpu-macos.11.0" -shared "$gsl/symbols.c" -o "$gsl/$cpu/libgsl.dylib"
        printf '%s\n' "Name: gsl" "Description: GSL" "Version: $(pkg-config --modversion gsl)" \
            "Cflags: -I$gsl/include" "Libs: -L$gsl/$cpu -lgsl" >"$gsl/$cpu/gsl.pc"
        cat >"$work/macos-$cpu.ini" <<END
[binaries]
c = ['$zig', 'cc', '-target', '$cpu-macos.11.0']
ar = ['$zig', 'ar']
ranlib = ['$zig', 'ranlib']
pkg-config = 'pkg-config'
[properties]
pkg_config_libdir = '$gsl/$cpu'
[host_machine]
system = 'darwin'
cpu_family = '$cpu'
cpu = '$cpu'
endian = 'little'
END
        compile "$work/macos-$cpu" --cross-file "$work/macos-$cpu.ini" -Dwerror=true \
            -Dprogram=false -Dtests=disabled
        test -s "$work/macos-$cpu/src/libdiskwake.1.dylib"
    done
}

check_meson() {
    local version mpicc
    for version in "oldest meson==0.61.*" "newest meson"; do
        use_meson "meson-${version% *}" "${version#* }"
        for mpicc in mpicc.openmpi mpicc.mpich; do
            compile "$work/${version% *}-$mpicc" -Dmpicc=$mpicc -Dwerror=true -Dtests=disabled
            "$work/${version% *}-$mpicc/src/cli/diskwake" --version
        done
    done
}

# pAGN is left out: it has no bound of ours, and needs a newer SciPy than diskwake does.
check_lowest() {
    local version lowest=$work/lowest/bin/python
    version=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' "$root/pyproject.toml")
    # The oldest packages have no wheels for a newer Python. Only pyenv reads the variable.
    if ! PYENV_VERSION=$version "python$version" -m venv "$work/lowest"; then
        echo "This check needs python$version on PATH. Get it from pyenv, uv or conda." >&2
        return 1
    fi
    "$python" "$root/tools/requirements.py" --lowest test wheel few >"$work/lowest.txt"
    "$lowest" -m pip install --quiet --disable-pip-version-check --only-binary :all: \
        --requirement "$work/lowest.txt"
    cd "$root"
    PATH=$work/lowest/bin:$PATH "$lowest" -m build --wheel --no-isolation --outdir "$work/lowest"
    compile "$work/lowest-build" -Dwerror=true -Dtests=enabled -Dpython="$lowest"
    # The folders that are left out test the program and its installation, and not the package.
    DISKWAKE_BUILD=$work/lowest-build "$lowest" -m pytest --quiet --numprocesses 2 \
        --dist loadfile --ignore tests/engine --ignore tests/install --ignore tests/slurm
}

(($#)) || set -- clang aarch64 macos meson lowest
for name; do
    if ! declare -F "check_$name" >/dev/null; then
        echo "There is no check named '$name': use clang, aarch64, macos, meson or lowest." >&2
        exit 2
    fi
done

note_test_packages
need clang has clang
if [[ " $* " == *" aarch64 "* ]]; then
    need "gcc-aarch64-linux-gnu libc6-dev-arm64-cross" has aarch64-linux-gnu-gcc
    need qemu-user has qemu-aarch64
fi
install_packages
make_venv
python=$venv/bin/python
mkdir -p "$work"

# Bash ignores `set -e` inside a condition, so each check's status is read afterwards.
set +e
failed=()
for name; do
    (
        set -e
        "check_$name"
    )
    status=$?
    ((status == 0)) || failed+=("$name")
done
echo "$(($# - ${#failed[@]})) passed, ${#failed[@]} failed${failed[*]:+: ${failed[*]}}"
((${#failed[@]} == 0))
