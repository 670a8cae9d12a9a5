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

# The same for Homebrew, where keg=NAME tests for a formula that is kept out of the usual folders.
# The compiler, make and libcurl come with Apple's tools, which Homebrew requires.
PRODUCT_FORMULAE="autoconf:autoreconf automake:automake pkgconf:pkg-config ncurses:keg=ncurses
    readline:keg=readline sqlite:keg=sqlite libgit2:pc=libgit2 jansson:pc=jansson graphviz:gvpr
    openjdk@21:jdk=openjdk@21 maven:mvn mosquitto:mosquitto"

setup_has() {
    case $1 in
    pc=*) pkg-config --exists "${1#pc=}" ;;
    h=*) printf '#include <stdio.h>\n#include <%s>\n' "${1#h=}" | cc -E - ;;
    py=*) python3 -c "import ${1#py=}" ;;
    keg=*) [ -d "$brew_prefix/opt/${1#keg=}" ] ;;
    # The javac of macOS is a stub, which fails if there is no JDK.
    jdk=*) javac -version || setup_has "keg=${1#jdk=}" ;;
    deb=*) ! command -v dpkg-query || dpkg-query -W -f '${Status}' "${1#deb=}" | grep 'ok installed' ;;
    *) PATH=$PATH:/usr/sbin:/usr/local/sbin command -v "$1" ;;
    esac >/dev/null 2>&1
}

# setup_find_missing PACKAGE:TEST... sets $missing.
setup_find_missing() {
    missing=
    for entry; do
        setup_has "${entry#*:}" || missing="$missing ${entry%%:*}"
    done
}

# setup_homebrew installs the product's formulae, and tells configure and callstar where they are.
setup_homebrew() {
    PATH=$PATH:/opt/homebrew/bin:/usr/local/bin
    if ! brew_prefix=$(brew --prefix 2>/dev/null); then
        echo "callstar: on macOS, please install Homebrew first; there is no brew on PATH"
        exit 2
    fi
    PATH=$PATH:$brew_prefix/bin:$brew_prefix/sbin
    # macOS has its own of these: libedit under readline's name, and old versions of the others.
    for keg in ncurses readline sqlite; do
        PKG_CONFIG_PATH=${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$brew_prefix/opt/$keg/lib/pkgconfig
        CPPFLAGS="${CPPFLAGS:-} -I$brew_prefix/opt/$keg/include"
        LDFLAGS="${LDFLAGS:-} -L$brew_prefix/opt/$keg/lib"
    done
    export PKG_CONFIG_PATH CPPFLAGS LDFLAGS
    # shellcheck disable=SC2086 # a list of formulae
    setup_find_missing $PRODUCT_FORMULAE
    if [ -n "$missing" ]; then
        echo "callstar: installing$missing"
        # shellcheck disable=SC2086 # a list of formulae
        brew install $missing || exit 2
    fi
    if ! javac -version >/dev/null 2>&1; then
        export JAVA_HOME="$brew_prefix/opt/openjdk@21/libexec/openjdk.jdk/Contents/Home"
    fi
}

# setup_packages PACKAGE:TEST... On macOS it installs the product's, and only names the others.
setup_packages() {
    if [ "$(uname -s)" = Darwin ]; then
        [ -n "${brew_prefix:-}" ] || setup_homebrew
        for entry; do
            shift
            case $PRODUCT_PACKAGES in *"$entry"*) ;; *) set -- "$@" "$entry" ;; esac
        done
    fi
    setup_find_missing "$@"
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

setup_processors() {
    nproc 2>/dev/null || getconf _NPROCESSORS_ONLN
}

# setup_build ROOT FOLDER TARGET [CONFIGURE-ARGUMENT...]
setup_build() (
    source=$1 folder=$2 target=$3
    shift 3
    setup_ccache
    mkdir -p "$folder"
    cd "$folder" || exit
    # Two commands at once must not build in the same folder.
    # macOS has no flock(1), but Perl is wherever autoconf is. The lock lasts while 9 is open.
    exec 9>.lock
    perl -e 'flock STDOUT, 2' >&9
    if [ ! -f Makefile ]; then
        echo "callstar: building in $folder"
        [ -x "$source/configure" ] || setup_quietly setup.log autoreconf -i "$source"
        # A relative path, since configure refuses one with a space in it.
        up=$(perl -MCwd=realpath -MFile::Spec -e 'print File::Spec->abs2rel(realpath shift)' "$source")
        setup_quietly setup.log "$up/configure" "$@"
    fi
    setup_quietly setup.log make -j"$(setup_processors)" "$target"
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
