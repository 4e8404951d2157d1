#!/usr/bin/env bash
# Submits a study to Slurm: arrays with a task for each recording, and a merge that follows them. Prints the merge's job id.
#
#     workflow/slurm-array.sh MANIFEST STUDY_DIR [FLAGS OF spikecast batch]
#
# --threads N gives each task N cores, in place of 2. SPIKECAST names the program, and SPIKECAST_ARRAY_SIZE the most tasks
# in one array, 1000 by default. sbatch takes the rest from SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and so on.
set -euo pipefail
[ $# -ge 2 ] || { echo "usage: $0 MANIFEST STUDY_DIR [FLAGS]" >&2; exit 2; }
manifest="$1" study="$2" program="${SPIKECAST:-spikecast}" array_size="${SPIKECAST_ARRAY_SIZE:-1000}"
[[ "$array_size" =~ ^[1-9][0-9]*$ ]] || { echo "SPIKECAST_ARRAY_SIZE must be a whole number from 1 up" >&2; exit 2; }
shift 2

# This also checks every flag, before anything is submitted.
batch=("$program" batch "$manifest" -o "$study")
ids="$("${batch[@]}" "$@" --list)"
threads=2
while [ $# -gt 0 ]; do
    case "$1" in
        --threads) threads="$2"; shift ;;
        --threads=*) threads="${1#*=}" ;;
        *) batch+=("$1") ;;
    esac
    shift
done

logs="$study/recordings/.logs"
mkdir -p "$logs"
# The list is kept, so that editing the manifest cannot shift the waiting tasks.
list="$(mktemp "$logs/ids.XXXXXX")"
echo "$ids" > "$list"
count="$(wc -l < "$list")"
export SBATCH_TIMELIMIT="${SBATCH_TIMELIMIT:-30}"
# sbatch refuses two kinds of memory limit at once, so the default yields to any of the user's.
[ -n "${SBATCH_MEM_PER_NODE:-}${SBATCH_MEM_PER_CPU:-}${SBATCH_MEM_PER_GPU:-}" ] || export SBATCH_MEM_PER_NODE=4G

# Slurm limits the index of a task, so each array counts from 1 and is told how many recordings came before it.
dependency=afterany
for ((before = 0; before < count; before += array_size)); do
    tasks=$((count - before < array_size ? count - before : array_size))
    array="$(sbatch --parsable --job-name=spikecast --array="1-$tasks" --cpus-per-task="$threads" --output="$logs/%A_%a.log" \
        /dev/stdin "$list" "$before" "${batch[@]}" --threads "$threads" <<'JOB'
#!/usr/bin/env bash
exec "${@:3}" --only "$(sed -n "$(($2 + SLURM_ARRAY_TASK_ID))p" "$1")"
JOB
    )"
    dependency+=":${array%%;*}"
done
sbatch --parsable --job-name=spikecast-merge --dependency="$dependency" --output="$logs/%j.log" \
    /dev/stdin "$program" merge "$manifest" -o "$study" <<'JOB'
#!/usr/bin/env bash
exec "$@"
JOB
