#!/bin/bash
# make bench-precision: errors at equal processor time, for the choices that a study has.
# Each is printed as the error that 100 s would give. The p values are the paper's, as test inputs.
. tests/e2e/lib.sh
set -e
cd "$WORK"

P=(0.160130 0.196889)
TYPES=(bond site)
seconds() { zcat "$@" | awk -F'\t' '$2 == "cpu_seconds" { s += $3 } END { print s }'; }
calc() { awk "BEGIN { printf \"%.9g\", $1 }"; }

# errors QUANTITY SECONDS: the statistical and total error in the analysis on standard input.
errors() {
    zcat | awk -F'\t' -v q="$1" -v t="$2" '$1 == q && ($3 == "-" || $3 == "stat") && !($3 in e) { e[$3] = $6 * sqrt(t / 100) }
        END { printf "  %s %.2g (total %.2g)", q, e["stat"], e["-"] }'
}

echo 'l_max and the observable, 4D bond and site together'
for lmax in 64 256 1024; do
    for k in 0 1; do
        grow-dmin --dim 4 --type "${TYPES[k]}" --p "${P[k]}" --lmax $lmax --seed 1 \
            --clusters "$(calc "int(1.2e9 / $lmax ^ 1.28)")" -o "d$k.gz"
    done
    for observable in r r-by-cluster r2; do
        eff-exp --observable $observable d0.gz d1.gz -o z.gz
        printf '%5d %-13s%s; one step of z(l) %s\n' $lmax $observable "$(errors z "$(seconds d?.gz)" < z.gz)" \
            "$(zcat z.gz | awk -F'\t' -v t="$(seconds d?.gz)" '$1 == "z_eff" && $4 == 32 && !n++ { printf "%.2g", $6 * sqrt(t / 100) }')"
    done
done

echo 'Splitting could save at most the work before the last two octaves of l:'
hyperperc export d0.gz | awk -F'\t' 'NR > 2 { w += ($2 - l) * ($5 + n) / 2; if ($2 == 256) early = w } { l = $2; n = $5 }
    END { printf "  %.0f%% of the sites, or %.0f%% of the error there\n", 100 * early / w, 100 * (1 - sqrt(1 - early / w)) }'

echo 's_max, and the distance of the side scans in scales, 4D bond and site together'
for smax in 1024 16384 262144; do
    clusters=$(calc "int(6e8 / $smax ^ 0.72)")
    for k in 0 1; do
        pc-scan --dim 4 --type "${TYPES[k]}" --p "${P[k]}" --smax $smax --clusters "$clusters" --seed 1 -o "s$k.gz"
    done
    for offset in $([ $smax = 16384 ] && echo 0.1 0.3 0.6 1.5 || echo 0.3); do
        for k in 0 1; do
            for side in -1 1; do
                pc-scan --dim 4 --type "${TYPES[k]}" --p "$(calc "${P[k]} * (1 + $side * $offset * 2 / sqrt($smax))")" \
                    --smax $smax --first $(((side + 2) << 34)) --clusters $((clusters / 8)) --seed 1 -o "s$k$side.gz"
            done
        done
        pc-fit s*.gz -o fit.gz
        printf '%7d %-5s%s%s\n' $smax "$offset" "$(errors p_c "$(seconds s*.gz)" < fit.gz)" "$(errors tau "$(seconds s*.gz)" < fit.gz)"
    done
done

# sensitivity COLUMN COMMAND...: the error of p from one slope, if its critical value were known.
sensitivity() {
    local column=$1
    shift
    for side in -1 1; do "$@" --dim 4 --type bond --p "$(calc "${P[0]} + $side * 2e-4")" --clusters 2e5 --seed 1 -o "o$side.gz"; done
    for side in -1 1; do batch-mean "o$side.gz"; done | zcat | awk -F'\t' -v q="${column}_slope" -v t="$(seconds o1.gz)" \
        '$1 == q && $3 == "stat" { v[n++] = $5; e = $6 } END { printf "  %-9s %.2g\n", q, e * 4e-4 / (v[1] - v[0]) * sqrt(t / 100) }'
}
echo 'The observable for p_c: size tail, survival, shell growth'
sensitivity at_least pc-scan --smax 65536
sensitivity clusters grow-dmin --lmax 512
sensitivity sites grow-dmin --lmax 512
