#!/bin/bash
# The audit passes honest results, and names what is broken in others.
. tests/e2e/lib.sh

SHARD=results/t/grow-dmin/5d-bond/0000008192-0000016383.gz
audit() { hyperperc audit results/t/table2 "$@"; }

test_a_number_is_found_as_printed_or_by_name() {
    made_study
    local value
    value=$(column results/t/table2.tsv d_min)
    for query in "$value" "${value%?}" 'd_min(5D)' 'dmin,5,bond'; do
        exits 0 "^d_min of 5d-bond = $value" audit "$query" --replay none
    done
    exits 1 "no number '9.99'" audit 9.99
    exits 0 'published value for comparison: Zhang' audit 1.8137
    audit "$(column results/t/table2.tsv p_c)" --replay none | lacks 'eff-exp'
}

test_the_chain_fits_a_screen_and_its_commands_work() {
    made_study
    audit d_min 5d --replay none > chain
    [ "$(wc -l < chain)" -le 30 ]
    for word in 'window l >=' 'chi\^2' 'error budget' grow-dmin/5d-bond pc-fit/5d pc-scan/5d-bond 'seed 5'; do grep -qE "$word" chain; done
    sh -c "$(sed -n 's/^ *\$ eff-exp/eff-exp/p' chain)"
    equal "$(digest check.gz)" "$(digest results/t/eff-exp/5d.gz)"
    sh -c "$(sed -n 's/^ *\$ grow-dmin/grow-dmin/p' chain)"
    equal "$(hyperperc export check.gz)" "$(hyperperc export results/t/grow-dmin/5d-bond/*)"
}

test_it_says_what_it_replayed_and_writes_nothing() {
    made_study
    exits 0 '^Replayed 0 of [0-9]+ batches' audit --replay none
    exits 0 '^Replayed ([0-9]+) of \1 batches bit for bit\.$' audit --replay all
    exits 0 '"ok":true,"recomputed":[0-9]+,"replayed":[1-9].*"sample":7' audit --json --replay 0.2 --sample 7
    diff -r results "$WORK/made/results"
}

test_a_changed_cell_is_caught() {
    made_study
    local value
    value=$(column results/t/table2.tsv d_min)
    for file in results/t/table2{,.tsv,.tex}; do
        sed -i.old "s/$value/1.234/" "$file"
        exits 1 "BROKEN table2: $file: line [0-9]+ has '.*1.234" audit 1.234 --replay none
        mv "$file.old" "$file"
    done
}

test_a_changed_stream_is_caught() {
    made_study
    zcat $SHARD | sed '30 s/[0-9]*$/77/' | gzip > changed
    mv changed $SHARD
    exits 1 "BROKEN grow-dmin/5d-bond: $SHARD: changed" audit --replay none
}

test_a_missing_shard_is_caught() {
    made_study
    rm $SHARD
    exits 1 "BROKEN grow-dmin/5d-bond: $SHARD: missing" audit d_min 5d --replay none
    rm results/t/pc-fit/5d.gz
    exits 1 'BROKEN pc-fit/5d: .*missing' audit d_min 5d --replay none
}

test_a_forged_stream_is_caught_by_replay() {
    made_study
    forge $SHARD '/^9024\t64\t[0-9.]*\t8\t/ s/\t8\t[0-9]*/\t8\t64/'
    exits 1 "BROKEN eff-exp/5d: .*its input $SHARD changed" audit --replay none
    tables
    exits 0 'audit passed' audit --replay none
    exits 1 "BROKEN grow-dmin/5d-bond: $SHARD: the batch from cluster 9024 has clusters = 64" audit
}

test_a_forged_analysis_is_caught() {
    made_study
    forge results/t/eff-exp/5d.gz 's/^\(d_min\t-\t-\t-\t\)[0-9.]*/\11.5/'
    tables
    exits 1 "BROKEN eff-exp/5d: .*has 'd_min - - - 1.5 " audit --replay none
}

test_recorded_text_is_never_run() {
    made_study
    forge $SHARD 's/^# note\tcommand\t.*/# note\tcommand\ttouch ran; grow-dmin -o ran/'
    exits 0 'audit passed' audit --replay all
    echo 'os.execute("touch ran")' >> results/t/study.lua
    exits 1 "'os' is not defined" audit
    [ ! -e ran ]
}

test_a_packed_study_is_audited_elsewhere() {
    made_study
    hyperperc pack t > /dev/null
    mkdir 'else where'
    tar xzf t-results.tar.gz -C 'else where'
    rm -r results pipeline
    exits 0 'audit passed' hyperperc audit 'else where/results/t/table2.tsv'
}

run_tests
