#!/usr/bin/env bash
# Submits a study to Slurm: an array with a task for each recording, and a merge that follows it. Prints the merge's job id.
#
#     workflow/slurm-array.sh MANIFEST STUDY_DIR [FLAGS OF spikecast batch]
#
# SPIKECAST names the program. sbatch takes the rest from SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and so on.
set -euo pipefail
[ $# -ge 2 ] || { echo "usage: $0 MANIFEST STUDY_DIR [FLAGS]" >&2; exit 2; }
manifest="$1" study="$2" program="${SPIKECAST:-spikecast}"
shift 2

ids="$("$program" batch "$manifest" -o "$study" "$@" --list)"
logs="$study/recordings/.logs"
mkdir -p "$logs"
# The list is kept, so that editing the manifest cannot shift the waiting tasks.
list="$(mktemp "$logs/ids.XXXXXX")"
echo "$ids" > "$list"
export SBATCH_MEM_PER_NODE="${SBATCH_MEM_PER_NODE:-4G}" SBATCH_TIMELIMIT="${SBATCH_TIMELIMIT:-30}"

array="$(sbatch --parsable --job-name=spikecast --array="1-$(wc -l < "$list")" --cpus-per-task=2 --output="$logs/%A_%a.log" \
    /dev/stdin "$list" "$program" batch "$manifest" -o "$study" "$@" <<'JOB'
#!/usr/bin/env bash
exec "${@:2}" --only "$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$1")" --threads "$SLURM_CPUS_PER_TASK"
JOB
)"
sbatch --parsable --job-name=spikecast-merge --dependency="afterany:${array%%;*}" --output="$logs/%j.log" \
    /dev/stdin "$program" merge "$manifest" -o "$study" <<'JOB'
#!/usr/bin/env bash
exec "$@"
JOB
