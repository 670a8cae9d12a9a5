# shellcheck shell=sh
# Installing packages and building, for ./run and the scripts under t/.

# Each entry is PACKAGE:TEST, where the Debian package is wanted if the test fails. A test is a
# program, pc=NAME for a pkg-config module, h=FILE for a header, or py=NAME for a Python module.
# shellcheck disable=SC2034 # used by the scripts that source this file
PRODUCT_PACKAGES="gcc:cc libc6-dev:h=stdio.h make:make autoconf:autoreconf automake:automake
    pkg-config:pkg-config libncurses-dev:pc=ncursesw libreadline-dev:h=readline/readline.h
    libsqlite3-dev:pc=sqlite3 libgit2-dev:pc=libgit2 libjansson-dev:pc=jansson graphviz:gvpr
    default-jdk-headless:javac maven:mvn libcurl4-openssl-dev:pc=libcurl
    libmosquitto-dev:h=mosquitto.h mosquitto:mosquitto libuv1-dev:h=uv.h"

setup_has() {
    case $1 in
    pc=*) pkg-config --exists "${1#pc=}" ;;
    h=*) printf '#include <stdio.h>\n#include <%s>\n' "${1#h=}" | cc -E - ;;
    py=*) python3 -c "import ${1#py=}" ;;
    deb=*) ! command -v dpkg-query || dpkg-query -W -f '${Status}' "${1#deb=}" | grep 'ok installed' ;;
    *) PATH=$PATH:/usr/sbin:/usr/local/sbin command -v "$1" ;;
    esac >/dev/null 2>&1
}

# setup_packages PACKAGE:TEST...
setup_packages() {
    missing=
    for entry; do
        setup_has "${entry#*:}" || missing="$missing ${entry%%:*}"
    done
    [ -n "$missing" ] || return 0
    as_root=
    [ "$(id -u)" = 0 ] || as_root=sudo
    if ! setup_has apt-get || ! setup_has "${as_root:-env}"; then
        echo "callstar: please install these, given here by their Debian names:$missing"
        exit 2
    fi
    echo "callstar: installing$missing"
    $as_root apt-get update -qq || true
    # shellcheck disable=SC2086 # a list of packages
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing
    # Debian starts a broker on installing it. The Mosquitto purpose starts its own.
    case "$missing " in *" mosquitto "*)
        $as_root systemctl disable --now mosquitto >/dev/null 2>&1 || true
        ;;
    esac
}

# setup_quietly LOG COMMAND... shows the command's output only if it fails.
setup_quietly() {
    log=$1
    shift
    "$@" >"$log" 2>&1 || {
        cat "$log"
        echo "callstar: this failed: $*"
        exit 2
    }
}

# setup_ccache makes the compilers go through ccache where Debian's is installed. No Makefile
# records this, so a build folder works with it and without it.
setup_ccache() {
    [ ! -d /usr/lib/ccache ] || PATH=/usr/lib/ccache:$PATH
}

# setup_build ROOT FOLDER TARGET [CONFIGURE-ARGUMENT...]
setup_build() (
    source=$1 folder=$2 target=$3
    shift 3
    setup_ccache
    mkdir -p "$folder"
    cd "$folder" || exit
    # Two commands at once must not build in the same folder.
    if setup_has flock; then
        exec 9>.lock
        flock 9
    fi
    if [ ! -f Makefile ]; then
        echo "callstar: building in $folder"
        [ -x "$source/configure" ] || setup_quietly setup.log autoreconf -i "$source"
        # A relative path, since configure refuses one with a space in it.
        setup_quietly setup.log "$(realpath --relative-to=. "$source")/configure" "$@"
    fi
    setup_quietly setup.log make -j"$(nproc)" "$target"
)

# setup_python ROOT puts the Python packages of t/requirements.txt on PATH.
setup_python() {
    venv=$1/build/venv
    mkdir -p "$1/build"
    if ! cmp -s "$1/t/requirements.txt" "$venv/requirements.txt"; then
        echo "callstar: installing the Python packages of t/requirements.txt in $venv"
        setup_quietly "$1/build/setup.log" python3 -m venv "$venv"
        setup_quietly "$1/build/setup.log" "$venv/bin/pip" install -r "$1/t/requirements.txt"
        cp "$1/t/requirements.txt" "$venv/requirements.txt"
    fi
    PATH=$venv/bin:$PATH
}
