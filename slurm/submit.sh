#!/usr/bin/env bash
# Submits a survey to SLURM. See usage below, and docs/cluster.md.
set -eo pipefail

usage() {
    cat <<'END'
Usage: submit.sh SPEC -o OUT.h5 [OPTION...] [-- SBATCH_OPTION...]

Submits one job, or with --shards an array and its merge. A job that is about to run out of time
stops cleanly and requeues itself. Submitting the same survey again resumes it. The jobs read a copy
of the spec and its files, OUT.h5.spec, so you may edit the originals afterwards.

  --shards N          split the survey into N array elements
  --array INDICES     submit only these, such as 1,4-6; 0-99%10 runs ten at a time
  --reuse OLD.h5      copy the rows that this table has; may be repeated
  --refine X          add nodes to reach this accuracy, with any --max-points and --columns
  --module NAME       load this module in the job; may be repeated
  --launcher COMMAND  mpirun (the default) or srun, with any options: "srun --mpi=pmi2"
  --program PATH      the diskwake program, if it is not on PATH
  --grace SECONDS     stop this long before the time limit (120)
  --requeues N        requeue at most N times (10)
  --no-check          do not load the modules or run the program before submitting

These go to sbatch, as does everything after --. Sizes and times are those of one shard.

  -A, --account   -p, --partition   -q, --qos   -t, --time
  -N, --nodes     -n, --ntasks      --ntasks-per-node

Examples:
  submit.sh big.yaml -o big.h5 -A astro -p batch -t 2:00:00 -N 4 --ntasks-per-node 64
  submit.sh big.yaml -o big.h5 -t 30 -n 8 --shards 100 --module openmpi --module hdf5
  submit.sh big.yaml -o big.h5 -t 30 -n 8 --shards 100 --array 17,40-42
END
}

here=$(dirname "$(realpath "$0")")
spec='' out='' shards='' indices='' program='' grace=120 check=true
job=("$here/job.sbatch")
resources=()
growth=() # options of diskwake run
uses_modules=false refines=false

refuse() {
    echo "submit.sh: $*" >&2
    exit 2
}

# whole OPTION VALUE MIN MAX
whole() {
    if [[ ! $2 =~ ^(0|[1-9][0-9]{0,8})$ ]] || (($2 < $3 || $2 > $4)); then
        refuse "$1 $2: give a whole number from $3 to $4"
    fi
}

take_option() {
    case $1 in
    -o | --output) out=$2 ;;
    --shards) whole "$@" 1 1000000 && shards=$2 ;;
    --array) indices=$2 ;;
    --reuse)
        [[ -f $2 && -r $2 ]] || refuse "--reuse $2: cannot read that table"
        growth+=("$1" "$(realpath -s "$2")")
        ;;
    --refine) refines=true && growth+=("$@") ;;
    --max-points | --columns) growth+=("$@") ;;
    --program) program=$2 ;;
    --grace) whole "$@" 1 65535 && grace=$2 ;;
    --requeues) whole "$@" 0 1000000 && job+=("$@") ;;
    --module) uses_modules=true && job+=("$@") ;;
    --launcher) job+=("$@") ;;
    -[ApqtNn] | --account | --partition | --qos | --time | --nodes | --ntasks | --ntasks-per-node)
        resources+=("$@")
        ;;
    *) refuse "unknown option $1: see --help, or put it after -- if it is for sbatch" ;;
    esac
    [[ -n $2 ]] || refuse "$1 needs a value"
}

read_arguments() {
    while (($#)); do
        case $1 in
        -h | --help) usage && exit ;;
        --) resources+=("${@:2}") && break ;;
        --no-check) check=false ;;
        --*=*) take_option "${1%%=*}" "${1#*=}" ;;
        -[!-]?*) take_option "${1:0:2}" "${1:2}" ;;
        -*) take_option "$1" "$2" && shift ;;
        *)
            [[ -z $spec ]] || refuse "give one spec, not $spec and $1"
            spec=$1
            ;;
        esac
        shift
    done
}

check_arguments() {
    [[ -n $spec && -n $out ]] || refuse "give a spec and -o OUT.h5: see --help"
    [[ -f $spec && -r $spec ]] || refuse "cannot read $spec"
    [[ ! -d $out && -d $(dirname "$out") && -w $(dirname "$out") ]] ||
        refuse "cannot write $out: name a file in a folder that exists and is yours"
    [[ -z $shards ]] || ! $refines ||
        refuse "--refine needs the whole grid: leave out --shards, or use diskwake refine on the table"
    [[ -n $indices ]] || return 0
    [[ -n $shards ]] || refuse "--array needs --shards, with the same number as before"
    [[ $indices =~ ^[0-9]+([-,:][0-9]+)*(%[0-9]+)?$ ]] || refuse "--array $indices: write 1,4-6"
    local index list=${indices%\%*}
    for index in ${list//[-,:]/ }; do
        whole --array "$index" 0 $((shards - 1))
    done
}

choose_program() {
    local candidate
    if [[ -z $program ]] && ! command -v diskwake >/dev/null; then
        # This script's place in a checkout, and in an installation.
        for candidate in "$here/../build/src/cli/diskwake" "$here/../../../bin/diskwake"; do
            [[ ! -x $candidate ]] || program=$candidate
        done
    fi
    program=${program:-diskwake}
    # With a restricted --export, the job does not get our PATH.
    $uses_modules || program=$(type -P "$program" || echo "$program")
    [[ $program != */* ]] || program=$(realpath -sm "$program")
    job+=(--program "$program")
}

# Lists the shards' tables and journals of earlier submissions in `earlier`.
find_shards() {
    local file
    for file in "$folder"/*-of-*; do
        [[ -e $file ]] || continue
        [[ ${file##*/} == *-of-$shards.* ]] ||
            refuse "$file is of another split: give the same --shards as before, or another -o"
        [[ $file != *.h5 && $file != *.h5.journal ]] || earlier+=("$file")
    done
}

# Checks the spec against earlier work, and points `spec` at a copy that later edits do not reach.
pin_spec() {
    local queued repin=()
    # Jobs of this output that are still in the queue need the copy that they were given.
    queued=$(squeue --noheader --user "$(id -u)" --name "$name" --format %i) || queued=unknown
    [[ -n $queued ]] || repin=(--repin)
    bash "${job[@]}" prepare "$spec" "${earlier[@]}" -o "$out" "${repin[@]}" "${growth[@]}"
    spec=$out.spec
}

# Only the program knows which files a spec names. Without it we copy the spec alone, in the format
# of src/survey/spec/pinned.h, and the jobs refuse a named file that changes afterwards. We cannot compare
# this copy with earlier ones, so it gets a name of its own.
pin_spec_unread() {
    local pin
    pin=$(mktemp "$out.spec.XXXXXX")
    chmod "=rw" "$pin" # as the umask allows
    {
        printf 'diskwake pinned spec 1\n%d %s\n' "$(wc -c <"$spec")" "$spec"
        cat "$spec"
        echo
    } >"$pin"
    spec=$pin
}

# submit LOG_PATTERN SBATCH_ARGUMENT...: prints the job's id.
submit() {
    local id
    id=$(sbatch --parsable --job-name "$name" --output "$1" --signal "B:USR1@$grace" \
        "${resources[@]}" "${@:2}") || return
    echo "${id%%;*}"
}

submit_whole() {
    local id log=${out%.h5}.log
    resources=(--dependency singleton "${resources[@]}")
    id=$(submit "${log//%/%%}" "${job[@]}" run "$spec" "$out" "${growth[@]}")
    echo "Submitted job $id. Its log is $log"
}

submit_shards() {
    local array merge logs=${folder//%/%%}
    mkdir -p "$folder"
    array=$(submit "$logs/%a-of-$shards.log" --array "${indices:-0-$((shards - 1))}" \
        "${job[@]}" shard "$spec" "$folder" "$shards" "${growth[@]}")
    # afterok would wait for ever after one failure, whereas the merge can say what is missing.
    # singleton also waits for the elements of earlier submissions.
    merge=$(submit "$logs/merge.log" --nodes 1 --ntasks 1 \
        --dependency "afterany:$array,singleton" \
        "${job[@]}" merge "$out" "$folder" "$shards" "$spec") || {
        scancel "$array"
        echo "submit.sh: the merge was rejected, so array $array is cancelled" >&2
        exit 1
    }
    echo "Submitted array $array and merge $merge. Their logs are in $folder"
}

read_arguments "$@"
check_arguments
choose_program
spec=$(realpath -s "$spec")
out=$(realpath -sm "$out")
# Jobs that share an output share a name, which --dependency singleton relies on.
name=diskwake-$(cksum <<<"$out" | cut -d ' ' -f 1)
folder=${out%.h5}-shards
earlier=()

[[ -z $shards ]] || find_shards
if $check; then
    pin_spec
else
    pin_spec_unread
fi
if [[ -n $shards ]]; then
    submit_shards
else
    submit_whole
fi
