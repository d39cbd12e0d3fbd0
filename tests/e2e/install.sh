#!/bin/bash
# The tarball and a clone, built and installed by a user who is not root.
. tests/e2e/lib.sh

as_user() {
    if [ "$(id -u)" != 0 ]; then
        "$@"
    else
        chmod a+x "$WORK"
        chown -R nobody .
        TMPDIR=$PWD HOME=$PWD setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"
    fi
}

# Installs the sources in a folder, removes them, and runs a study.
install_and_run() {
    PATH=${PATH#*:}
    as_user make -s -C "$1" install PREFIX="$PWD/my prefix" > /dev/null
    as_user make -s -C "$1" install PREFIX=/usr DESTDIR="$PWD/stage"
    [ -s stage/usr/share/man/man1/pc-scan.1 ]
    as_user make -s -C "$1" uninstall PREFIX=/usr DESTDIR="$PWD/stage"
    equal "$(find stage -type f)" ''
    rm -r "$1"
    PATH="$PWD/my prefix/bin:$PATH"
    exits 0 '^Table II' as_user sh -c 'hyperperc init study && make -C study results/smoke/table2'
}

unpack() {
    make -s -C "$ROOT" dist ARCHIVE="$PWD/dist.tar.gz" > /dev/null
    tar xzf dist.tar.gz
    mv "hyperperc-$(cat "$ROOT/VERSION")" "$1"
}

test_from_the_tarball() {
    # shellcheck disable=SC2016
    unpack 'odd $name #'\'
    install_and_run odd*
}

test_from_a_clone() {
    unpack origin
    git -C origin init -q
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@example.org commit -qm test
    git clone -q "file://$PWD/origin" clone
    install_and_run clone
}

run_tests
