# shellcheck shell=sh
# Installing packages and building, for ./run and the scripts under t/.

# Each entry is PACKAGE:TEST, where the Debian package is wanted if the test fails. A test is a
# program, pc=NAME for a pkg-config module, h=FILE for a header, or py=NAME for a Python module.
BUILD_PACKAGES="gcc:cc libc6-dev:h=stdio.h make:make autoconf:autoreconf automake:automake
    pkg-config:pkg-config libncurses-dev:pc=ncursesw libreadline-dev:h=readline/readline.h
    libsqlite3-dev:pc=sqlite3 libgit2-dev:pc=libgit2 libjansson-dev:pc=jansson graphviz:gvpr"
PRODUCT_PACKAGES="$BUILD_PACKAGES default-jdk-headless:javac maven:mvn"

# The same for Homebrew, where keg=NAME tests for a formula that is kept out of the usual folders.
# The compiler, make and libcurl come with Apple's tools, which Homebrew requires.
PRODUCT_FORMULAE="autoconf:autoreconf automake:automake pkgconf:pkg-config ncurses:keg=ncurses
    readline:keg=readline sqlite:keg=sqlite libgit2:pc=libgit2 jansson:pc=jansson graphviz:gvpr
    openjdk@21:jdk=openjdk@21 maven:mvn"

# The bundled purposes that need more than that. setup_purpose installs it at their first use.
PURPOSES_WITH_PACKAGES="CurlMulti Mosquitto PahoMqtt UvTcp"

# setup_packages_of PURPOSE prints its entries, for Debian or for Homebrew.
setup_packages_of() {
    case $1:${brew_prefix:+brew} in
    CurlMulti:) echo libcurl4-openssl-dev:pc=libcurl ;;
    Mosquitto:) echo libmosquitto-dev:h=mosquitto.h mosquitto:mosquitto ;;
    Mosquitto:brew | PahoMqtt:*) echo mosquitto:mosquitto ;;
    UvTcp:) echo libuv1-dev:h=uv.h ;;
    UvTcp:brew) echo libuv:keg=libuv ;;
    esac
}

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

# setup_formulae FORMULA:TEST...
setup_formulae() {
    setup_find_missing "$@"
    [ -n "$missing" ] || return 0
    echo "callstar: installing$missing"
    # shellcheck disable=SC2086 # a list of formulae
    brew install $missing || exit 2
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
    setup_formulae $PRODUCT_FORMULAE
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

# setup_purpose PURPOSE installs what that one needs. It comes after setup_packages.
# shellcheck disable=SC2046 # a list of packages
setup_purpose() {
    if [ -n "${brew_prefix:-}" ]; then
        setup_formulae $(setup_packages_of "$1")
    else
        setup_packages $(setup_packages_of "$1")
    fi
}

# setup_for_command ARGUMENT... installs what a purpose needs that callstar is about to run. If it
# is going to offer purposes on the screen, CALLSTAR_NOT_SET_UP tells it which are not ready.
setup_for_command() {
    for argument; do
        case $argument in
        show | diff | verify | log | list | new | serve | help | -h | --help | --version) return ;;
        esac
    done
    export CALLSTAR_NOT_SET_UP=" "
    for purpose in $PURPOSES_WITH_PACKAGES; do
        # A purpose is named in any case, by itself or as the end of a path.
        if printf '%s\n' "$@" | grep -Eiq "(^|/)$purpose/?\$"; then
            setup_purpose "$purpose"
        elif ! printf '%s\n' "$@" | grep -Eqx 'learn|check|query'; then
            # shellcheck disable=SC2046 # a list of packages
            setup_find_missing $(setup_packages_of "$purpose")
            CALLSTAR_NOT_SET_UP=$CALLSTAR_NOT_SET_UP${missing:+$purpose }
        fi
    done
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

# setup_python ROOT [PACKAGE...] puts the Python packages of t/requirements.txt on PATH, or only
# the named ones.
setup_python() {
    venv=$1/build/venv wanted=$1/t/requirements.txt pip_log=$1/build/setup.log
    mkdir -p "$1/build"
    shift
    # A copy of the list records what is installed: all of it, or the named part.
    record=$venv/requirements${1:+ for $*}.txt
    if ! cmp -s "$wanted" "$venv/requirements.txt" && ! cmp -s "$wanted" "$record"; then
        echo "callstar: installing ${*:-the Python packages} of t/requirements.txt in $venv"
        setup_quietly "$pip_log" python3 -m venv "$venv"
        how=--requirement
        [ $# = 0 ] || how=--constraint
        setup_quietly "$pip_log" "$venv/bin/pip" install "$how" "$wanted" "$@"
        cp "$wanted" "$record"
    fi
    PATH=$venv/bin:$PATH
}
