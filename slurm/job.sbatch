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
#   run SPEC OUT.h5 [OPTION]...     the whole survey; the options, such as --reuse, go to diskwake run
#   shard SPEC FOLDER N [OPTION]... part $SLURM_ARRAY_TASK_ID of N
#   merge OUT.h5 FOLDER N [SPEC]    join the N parts, which must come from SPEC
#   check SPEC                      read the spec, and print what it will cost
#   prepare ARGUMENT...             run `diskwake prepare`, with the modules loaded
#
# A job reads SPEC when it starts. To be safe from later edits, give it the copy that
# `diskwake prepare` makes.
#
# SLURM runs a copy of this file from its spool folder, so it cannot source other scripts of ours.
set -eo pipefail

readonly BAD_INPUT=2 RESUMABLE=75
# A warned job that is still running requeues itself this many seconds before its time limit.
readonly LAST_SECONDS=10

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

# A job that is submitted from `srun --pty bash` inherits the variables that describe that step.
# They would tell the program and the launcher about tasks, CPUs and a plugin that are not ours.
forget_submitting_step() {
    [[ -n $SLURM_STEP_ID ]] || return 0
    unset "${!SLURM_STEP@}" "${!SLURM_PTY_@}" "${!SLURM_CPU_BIND@}" "${!SLURM_MEM_BIND@}" \
        "${!SLURM_PMIX@}" SLURM_MPI_TYPE PMI_FD PMI_JOBID PMI_RANK PMI_SIZE \
        "${!PMIX_SERVER_@}" "${!PMIX_DSTORE_@}" PMIX_NAMESPACE PMIX_RANK
}

# These variables are srun's defaults, so options in --launcher take precedence.
set_up_srun() {
    # After `sbatch --export=NONE`, srun would drop what the modules have set. mpirun uses srun too.
    export SLURM_EXPORT_ENV=ALL
    [[ " ${launcher[*]} " == *[\ /]srun\ * ]] || return 0
    # When one rank dies, the others would wait for it until the time limit.
    export SLURM_KILL_BAD_EXIT=${SLURM_KILL_BAD_EXIT:-1}
    # The site's default plugin may be meant for another MPI than the program's.
    [[ -z $SLURM_MPI_TYPE ]] || return 0
    local plugin offered
    offered=$(srun --mpi=list 2>&1) || return 0
    for plugin in $("$program" --srun-plugins); do
        if grep -qw "$plugin" <<<"$offered"; then
            export SLURM_MPI_TYPE=$plugin
            return
        fi
    done
}

# One element's plain job id is also the id of the whole array.
own_id() {
    if [[ -n $SLURM_ARRAY_TASK_ID ]]; then
        echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
        echo "$SLURM_JOB_ID"
    fi
}

requeue() {
    local restarts=${SLURM_RESTART_COUNT:-0}
    if ((restarts >= requeues)); then
        say "out of time after $restarts requeues. The work is kept: submit again to resume."
        exit $RESUMABLE
    fi
    say "out of time: requeue $((restarts + 1)) of at most $requeues"
    scontrol requeue "$(own_id)" || say "the requeue was refused. The work is kept: submit again."
    exit $RESUMABLE
}

is_running() {
    kill -0 "$child" 2>/dev/null
}

# After the warning, a run that is writing its table goes on. If the time limit came first, SLURM
# would end the job without a requeue. So requeue just before it: the next job writes the table.
wait_until_limit() {
    local end
    end=$(SLURM_TIME_FORMAT=%s squeue --noheader --jobs "$(own_id)" --format %e) || return 0
    [[ $end =~ ^[0-9]+$ ]] || return 0
    # The last job has nothing to gain from ending early.
    ((${SLURM_RESTART_COUNT:-0} < requeues)) || return 0
    while is_running && ! $cancelled; do
        sleep 1 || true
        if is_running && ! $cancelled && (($(date +%s) >= end - LAST_SECONDS)); then
            say "the run has not ended, and the time limit is near"
            kill "$child" 2>/dev/null || true
            requeue
        fi
    done
}

# srun exits with status 0 if its step is aborted before the tasks start.
require_table() {
    [[ -f $1 ]] || { say "the launcher ended without writing $1: submit again" && exit 1; }
}

# is_finished SPEC OUT.h5 [OPTION...]: whether the table is there. The program checks that it is
# the right one, and the time limit keeps it from computing if it is not.
is_finished() {
    [[ -f $2 && ! -e $2.journal ]] && "$program" run "$1" -o "${@:2}" --time-limit 0.001
}

# run SPEC OUT.h5 [OPTION...]: runs the survey until it is done or the time is nearly up.
run() {
    local status=$RESUMABLE
    set_up_srun
    if ! $warned && ! $cancelled; then
        "${launcher[@]}" "$program" run "$1" -o "${@:2}" </dev/null &
        child=$!
        # A trap ends `wait` early. Bash remembers the status for the last `wait`.
        while is_running; do
            ! $warned || wait_until_limit
            wait "$child" || true
        done
        wait "$child" && status=0 || status=$?
    fi
    # A warning kills ranks or a launcher that are just starting or ending, so the status may be
    # any failure, even if the table has been written.
    if $warned && ! $cancelled && ((status != 0 && status != BAD_INPUT)); then
        is_finished "$@" || requeue
        return 0
    fi
    ((status != 0)) || require_table "$2"
    return "$status"
}

merge() {
    local out=$1 folder=$2 count=$3 spec=$4 index shards=()
    for ((index = 0; index < count; index++)); do
        shards+=("$folder/$index-of-$count.h5")
    done
    set_up_srun
    "${launcher[@]}" -n 1 "$program" merge "${shards[@]}" -o "$out" ${spec:+--spec "$spec"} \
        </dev/null || {
        local status=$?
        say "to redo shards, repeat the submit command with --array and their indices"
        return $status
    }
    require_table "$out"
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

forget_submitting_step
load_modules
if ! command -v "$program" >/dev/null; then
    say "cannot find $program: give --program, or the --module that provides it"
    exit 1
fi

case $1/$# in
check/2) "$program" run "$2" --dry-run ;;
prepare/*) "$program" "$@" ;;
run/[3-9] | run/??*) run "${@:2}" ;;
shard/[4-9] | shard/??*)
    run "$2" "$3/${SLURM_ARRAY_TASK_ID:?}-of-$4.h5" --shard "$SLURM_ARRAY_TASK_ID/$4" "${@:5}"
    ;;
merge/[45]) merge "${@:2}" ;;
*) say "cannot read '$*': the usage is at the top of job.sbatch" && exit $BAD_INPUT ;;
esac
