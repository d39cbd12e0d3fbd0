#!/bin/bash
# The article builds, and takes its results from macros alone.
. tests/e2e/lib.sh

test_the_article_builds_from_the_smoke_study() {
    hyperperc init . > /dev/null
    cp -r "$ROOT/paper" .
    echo 'include paper/paper.mk' >> Makefile
    make -s paper STUDY=smoke > /dev/null
    pdftotext build/paper/paper.pdf text
    grep -qF "$(column results/smoke/table2.tsv d_min)(" text
    lacks 'Overfull|undefined' build/paper/paper.log
}

run_tests
