#!/bin/bash
# The manual's commands work. A block marked "sh tested" is run as it stands, in a study folder
# whose default study is a small one.
. tests/e2e/lib.sh

follow() {
    new_study
    sed 's/dim = 5/dim = 4/' pipeline/t.lua > pipeline/default.lua
    mkdir build
    ln -s "$BIN" build/bin
    # shellcheck disable=SC2016
    sed -n '/^```sh tested$/,/^```$/ { /^```/ !p }' "$ROOT/docs/$1" > walk.sh
    [ "$(wc -l < walk.sh)" -ge 3 ]
    bash -eo pipefail walk.sh > said
}

test_the_walk_through_an_audit_and_a_rerun() {
    follow audit.md
    grep -q '^d_min of 4d' said
    grep -q 'The audit passed' said
    grep -qE '^current +table2' said
}

test_the_recipes_for_streams() {
    follow streams.md
    equal "$(grep -c "$(digest a.gz)" said)" 2
}

test_links_and_tools_in_the_manual_exist() {
    cd "$ROOT"
    for page in README.md docs/*.md; do
        { grep -oE '\]\([^):#]+' "$page" || true; } | cut -c3- | while read -r target; do
            [ -e "$(dirname "$page")/$target" ] || fail "$page links to $target"
        done
    done
    for tool in "$BIN"/*; do grep -q "\`$(basename "$tool")" docs/tools.md; done
}

run_tests
