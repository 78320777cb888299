#!/usr/bin/env bash
# Installs what is missing, builds diskwake, and runs a small survey on two ranks.
set -eo pipefail
source "$(dirname "$0")/setup.sh"

note_program_packages
install_packages
compile "$build"

# Open MPI reads these; other MPIs need no such permission.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

program=$build/src/cli/diskwake
mpirun=$(cat "$build/tools/configure/mpirun.txt")
launcher=("$mpirun" -n 2)
if [[ -z $mpirun ]]; then
    echo "This MPI has no mpirun, so the survey runs on one rank."
    launcher=()
fi
"${launcher[@]}" "$program" run "$root/surveys/quickstart.yaml" -o "$build/quickstart.h5" \
    --overwrite

echo
echo "To use the program: export PATH=$(printf %q "${program%/*}"):\$PATH"
