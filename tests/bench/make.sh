#!/bin/bash
# make bench-make: how long make takes when there is nothing to do, with 2,000 and 20,000 shards.
. tests/e2e/lib.sh

cd "$WORK" || exit
for shards in 2000 20000; do
    mkdir $shards && cd $shards && new_study || exit
    set_key "p = 0.118; shard = 16; clusters = 16 * $shards"
    # The shards are grown by the tool itself, which is quicker than a step for each.
    make -s results/t/probe/grow-dmin-5d-bond.gz && mkdir -p results/t/grow-dmin/5d-bond || exit
    seq 0 16 $((16 * shards - 1)) | awk '{ printf "--first %d -o results/t/grow-dmin/5d-bond/%010d-%010d.gz\n", $1, $1, $1 + 15 }' |
        xargs -L1 -P"$(nproc)" grow-dmin --dim 5 --type bond --p 0.118 --lmax 64 --seed 5 --clusters 16 --batch 16 \
            --threads 1 --after results/t/probe/grow-dmin-5d-bond.gz
    make -s results/t/table2 > /dev/null 2>&1 || exit
    TIMEFORMAT="$shards shards: %R s"
    time make -s results/t/table2 > /dev/null
    cd ..
done
