#!/bin/bash
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
#
# The job behind submit.sh, which explains the options. It also works alone:
#
#   sbatch --nodes=4 --ntasks-per-node=64 --time=2:00:00 job.sbatch run SPEC OUT.h5
#
# Usage: job.sbatch [--program PATH] [--module NAME]... [--launcher COMMAND] [--requeues N] TASK
#
#   run SPEC OUT.h5          the whole survey
#   shard SPEC FOLDER N      part $SLURM_ARRAY_TASK_ID of N
#   merge OUT.h5 FOLDER N    join the N parts
#   check SPEC               read the spec, and print what it will cost
#
# SLURM runs a copy of this file from its spool folder, so it can source none of its neighbours.
set -eo pipefail

readonly BAD_INPUT=2 RESUMABLE=75

program=diskwake
modules=()
launcher=(mpirun)
requeues=10

warned=false
cancelled=false
child=

say() {
    echo "diskwake job: $*" >&2
}

# Bash runs traps only between foreground commands, so the survey runs in the background.
trap 'warned=true; [[ -z $child ]] || kill -USR1 "$child" 2>/dev/null || true' USR1
trap 'cancelled=true' TERM

load_modules() {
    ((${#modules[@]})) || return 0
    local init
    for init in "$MODULESHOME/init/bash" /etc/profile.d/{modules,lmod,z00_lmod}.sh; do
        if ! type module &>/dev/null && [[ -r $init ]]; then
            # shellcheck disable=SC1090
            source "$init"
        fi
    done
    module load "${modules[@]}" || { say "cannot load the modules ${modules[*]}" && exit 1; }
}

# Without an MPI plugin, srun would start each task as a separate survey of one rank.
choose_srun_plugin() {
    [[ ${launcher[*]} == srun && -z $SLURM_MPI_TYPE ]] || return 0
    if [[ $(scontrol show config) =~ MpiDefault\ *=\ (none|\(null\)) ]]; then
        launcher+=(--mpi=pmix)
    fi
}

requeue() {
    local restarts=${SLURM_RESTART_COUNT:-0}
    if ((restarts >= requeues)); then
        say "out of time after $restarts requeues. The work is kept: submit again to resume."
        exit $RESUMABLE
    fi
    say "out of time: requeue $((restarts + 1)) of at most $requeues"
    # One element's plain job id is also the id of the whole array.
    local id=$SLURM_JOB_ID
    [[ -z $SLURM_ARRAY_TASK_ID ]] || id=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    scontrol requeue "$id" || say "the requeue was refused. The work is kept: submit again."
    exit $RESUMABLE
}

# Runs `diskwake run` with these arguments until it is done or the time is nearly up.
run() {
    local status=$RESUMABLE
    if ! $warned && ! $cancelled; then
        "${launcher[@]}" "$program" run "$@" </dev/null &
        child=$!
        # A trap ends `wait` early. Bash remembers the status for the last one.
        while kill -0 "$child" 2>/dev/null; do
            wait "$child" || true
        done
        wait "$child" && status=0 || status=$?
    fi
    # A warning that comes while the ranks start kills them, so the status may be any failure.
    if $warned && ! $cancelled && ((status != 0 && status != BAD_INPUT)); then
        requeue
    fi
    return "$status"
}

merge() {
    local out=$1 folder=$2 count=$3 index shards=()
    for ((index = 0; index < count; index++)); do
        shards+=("$folder/$index-of-$count.h5")
    done
    "${launcher[@]}" -n 1 "$program" merge "${shards[@]}" -o "$out" </dev/null || {
        local status=$?
        say "to redo shards, repeat the submit command with --array and their indices"
        return $status
    }
}

while [[ $1 == --* && $# -ge 2 ]]; do
    case $1 in
    --program) program=$2 ;;
    --module) modules+=("$2") ;;
    --launcher) read -ra launcher <<<"$2" ;;
    --requeues) requeues=$2 ;;
    *) break ;;
    esac
    shift 2
done

load_modules
if ! command -v "$program" >/dev/null; then
    say "cannot find $program: give --program, or the --module that provides it"
    exit 1
fi
choose_srun_plugin

case $1/$# in
check/2) "$program" run "$2" --dry-run ;;
run/3) run "$2" -o "$3" ;;
shard/4) run "$2" -o "$3/${SLURM_ARRAY_TASK_ID:?}-of-$4.h5" --shard "$SLURM_ARRAY_TASK_ID/$4" ;;
merge/4) merge "$2" "$3" "$4" ;;
*) say "cannot read '$*': the usage is at the top of job.sbatch" && exit $BAD_INPUT ;;
esac
