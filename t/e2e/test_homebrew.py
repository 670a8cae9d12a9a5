"""./run on a mock of macOS: stand-ins for uname, brew and the build tools, and no GNU tools."""

import shutil
import subprocess

import pytest
from support import PATIENCE, ROOT

REAL_TOOLS = "dirname", "mkdir", "cat", "chmod", "perl", "getconf", "env", "grep"
BREW = """
    [ "$1" != --prefix ] || { echo "$PREFIX"; exit; }
    shift
    echo "$@" >>"$PREFIX/installed"
    for formula; do
        mkdir -p "$PREFIX/opt/$formula"
        case $formula in
        autoconf) program=bin/autoreconf ;;
        graphviz) program=bin/gvpr ;;
        maven) program=bin/mvn ;;
        pkgconf) program=bin/pkg-config ;;
        automake) program=bin/automake ;;
        mosquitto) program=sbin/mosquitto ;;
        *) continue ;;
        esac
        echo '#!/bin/sh' >"$PREFIX/$program"
        chmod +x "$PREFIX/$program"
    done
"""


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


class Mac:
    def __init__(self, folder):
        self.tools, self.prefix, self.clone = folder / "tools", folder / "brew", folder / "a clone"
        for each in self.prefix / "bin", self.prefix / "sbin", self.clone / "src":
            each.mkdir(parents=True)
        script(self.tools / "uname", "echo Darwin")
        script(self.tools / "javac", "exit 1")
        script(self.tools / "brew", BREW)
        script(self.tools / "make", 'echo "$@" >made')
        for name in REAL_TOOLS:
            (self.tools / name).symlink_to(shutil.which(name))
        for name in "run", "src/setup.sh":
            shutil.copy(ROOT / name, self.clone / name)
        script(self.clone / "configure", '{ echo "$0"; env; } >Makefile')
        script(self.clone / "build/callstar", 'echo "$*${CALLSTAR_NOT_SET_UP:- }${JAVA_HOME:-}"')

    def run(self, *args, status=0):
        done = subprocess.run(
            [self.clone / "run", *(args or ["list"])],
            env={"PATH": str(self.tools), "PREFIX": str(self.prefix)},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        assert done.returncode == status, done.stderr
        return done

    def installed(self):
        return (self.prefix / "installed").read_text().splitlines()


@pytest.fixture
def mac(tmp_path):
    return Mac(tmp_path)


def test_the_first_run_installs_and_builds_and_the_second_installs_nothing(mac):
    jdk = mac.prefix / "opt/openjdk@21/libexec/openjdk.jdk/Contents/Home"
    assert mac.run().stdout == f"list {jdk}\n"
    [formulae] = mac.installed()
    assert {"readline", "ncurses", "sqlite", "libgit2", "openjdk@21"} <= set(formulae.split())
    program, *variables = (mac.clone / "build/Makefile").read_text().splitlines()
    given = dict(line.split("=", 1) for line in variables)
    assert program == "../configure"
    for keg in (mac.prefix / "opt" / name for name in ("readline", "ncurses", "sqlite")):
        assert f"{keg}/lib/pkgconfig" in given["PKG_CONFIG_PATH"].split(":")
        assert f"-I{keg}/include" in given["CPPFLAGS"].split()
        assert f"-L{keg}/lib" in given["LDFLAGS"].split()
    jobs, target = (mac.clone / "build/made").read_text().split()
    assert int(jobs.removeprefix("-j")) > 0 and target == "all"

    again = mac.run()
    assert (again.stdout, again.stderr) == (f"list {jdk}\n", "")
    assert mac.installed() == [formulae]


def test_a_jdk_that_is_there_is_used(mac):
    script(mac.tools / "javac", "exit 0")
    assert mac.run().stdout == "list \n"
    assert "openjdk" not in mac.installed()[0]


def test_without_a_working_homebrew_it_says_what_to_do(mac):
    script(mac.tools / "brew", "exit 127")
    assert "please install Homebrew" in mac.run(status=2).stderr
    assert not (mac.clone / "build/made").exists()


def test_a_purpose_s_packages_are_installed_when_it_is_first_run(mac):
    mac.run("show", "UvTcp")
    mac.run("learn", "AsyncTask")
    assert " UvTcp " in mac.run("--step").stdout
    [product] = mac.installed()
    assert not {"mosquitto", "libuv"} & set(product.split())

    mac.run("learn", "linux/uvtcp")
    assert " UvTcp " not in mac.run("--step").stdout
    mac.run("UvTcp")
    assert mac.installed() == [product, "libuv"]
