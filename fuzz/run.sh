#!/usr/bin/env bash
# Fuzzes each parser with libFuzzer, on stable Rust. Usage: fuzz/run.sh [CPU_SECONDS] [PARSER...]
# Findings land in fuzz/artifacts.
set -euo pipefail
cd "$(dirname "$0")"
seconds="${1:-600}"
parsers=("${@:2}")
[ ${#parsers[@]} -gt 0 ] || parsers=(table mat5 nex klusters params arrow acquisition)

host="$(rustc --print host-tuple)"
coverage=(level=4 inline-8bit-counters pc-table trace-compares)
RUSTFLAGS="-Cpasses=sancov-module ${coverage[*]/#/-Cllvm-args=-sanitizer-coverage-}" \
    cargo build --quiet --release --target "$host"

seeds=../fixtures/formats
mkdir -p artifacts corpus/{table,mat5,nex,klusters,params,arrow,acquisition}
cp $seeds/seeds/*.mat corpus/mat5
cp $seeds/seeds/*.nex* corpus/nex
cp $seeds/phy/params.py corpus/params
cp $seeds/klusters/*.{xml,evt} corpus/klusters
kinds=../fixtures/kinds
cp $kinds/dropped/{seed,strings}.mat corpus/mat5
cp $kinds/containers/schema.arrow corpus/arrow
cp $kinds/clocks/{new/*/sync_messages.txt,legacy/*.events,measured/*/*.meta} corpus/acquisition
echo 'Processor: Rhythm FPGA Id: 100 subProcessor: 0 start time: 9@30000Hz' > corpus/acquisition/old.txt
head -n 20 ../fixtures/synthetic/events.csv > corpus/table/events.csv
printf 'Title\n\n"unit";time (ms)\r\n"a ""b";1.234,5\r\n# note\n' > corpus/table/messy.csv

for parser in "${parsers[@]}"; do
    # The limit is on CPU time, so a busy machine fuzzes just as much.
    (ulimit -t "$seconds"; PARSER="$parser" exec "target/$host/release/parsers" "corpus/$parser" -max_len=6144 \
        -timeout=20 -malloc_limit_mb=512 -artifact_prefix="artifacts/$parser-") 2> "artifacts/$parser.log" || true
    echo "$parser: $(grep '^#' "artifacts/$parser.log" | tail -n 1)"
done
! ls artifacts | grep -v '\.log$'
