#!/usr/bin/env bash
# Checks that each route gives the tables of a plain `spikecast batch`, byte for byte.
#
#     workflow/check.sh MANIFEST ROUTE...
#
# The routes are local (Snakemake), slurm (Snakemake on Slurm) and array (the Slurm array). SPIKECAST names the program.
set -euo pipefail
workflow="$(cd "$(dirname "$0")" && pwd)"
manifest="$(realpath "$1")"
SPIKECAST="$(realpath "$(command -v "${SPIKECAST:-spikecast}")")"
export SPIKECAST
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cd "$work"

"$SPIKECAST" batch "$manifest" -o batch --quiet > /dev/null
for route in "${@:2}"; do
    snakemake=(snakemake -s "$workflow/Snakefile" --quiet all --config spikecast="$SPIKECAST" manifest="$manifest" output="$route")
    case "$route" in
        local) "${snakemake[@]}" --cores 2 ;;
        slurm)
            # Without an accounting database, sacct never reports a job as finished.
            status="$(sacct > /dev/null 2>&1 && echo sacct || echo squeue)"
            "${snakemake[@]}" --profile "$workflow/slurm" --slurm-status-command "$status"
            ;;
        array)
            merge="$("$workflow/slurm-array.sh" "$manifest" array)"
            while [ -n "$(squeue --noheader --jobs="$merge")" ]; do sleep 1; done
            ;;
        *) echo "unknown route $route" >&2; exit 2 ;;
    esac > /dev/null
    # The study's report has the folder's name in its title.
    (cd batch && find . -name '*.csv' -o -name '*.json' ! -path ./report.json) |
        while read -r name; do cmp "batch/$name" "$route/$name"; done
    echo "$route: the same tables as batch"
done
