"""Libraries in the shapes in which they are published. All are made up, and served on loopback."""

import base64
import io
import json
import os
import re
import shutil
import socket
import subprocess
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from support import ROOT, callstar, purpose

PASSWORD = "Basic " + base64.b64encode(b"reader:secret").decode()
GRADLE_MARK = "<!-- do_not_remove: published-with-gradle-metadata -->"

# It answers with what the class path holds: the text of a resource, or the value of a field.
HARNESS = """
import callstar.*;
import java.io.InputStream;
import java.util.*;
public class Own extends Harness {
    @Callin String marks() throws Exception {
        List<String> marks = new ArrayList<>();
        for (var url : Collections.list(Own.class.getClassLoader().getResources("mark"))) {
            try (InputStream in = url.openStream()) { marks.add(new String(in.readAllBytes())); }
        }
        Collections.sort(marks);
        return "of_" + String.join("_", marks) + "_only";
    }
    static int id(String owner, String name) throws Exception {
        return Class.forName(owner).getField(name).getInt(null);
    }
    @Callin String ids() throws Exception {
        int shared = id("made.ui.R$id", "shared");
        return "same-" + (shared == id("made.part.R$id", "shared"))
            + "-other-" + (shared == id("made.ui.R$id", "own"))
            + "-index-" + id("made.ui.R$styleable", "Dial_size");
    }
    @Callin void zip() { throw new NoClassDefFoundError("made/zipper/Zip"); }
    @Callin void stored() { throw new NoClassDefFoundError("made/stored/Thing"); }
    @Callin void unknown() { throw new NoClassDefFoundError("nowhere/Thing"); }
}
"""


def archive(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as out:
        for name, content in files.items():
            out.writestr(name, content)
    return data.getvalue()


def jar(mark):
    return archive({"mark": mark})


def aar(mark, symbols="", **more):
    manifest = f'<manifest xmlns:android="a"\n package="made.{mark}"/>'
    files = {"classes.jar": jar(mark), "AndroidManifest.xml": manifest, "R.txt": symbols}
    return archive(files | {f"libs/{name}.jar": content for name, content in more.items()})


def coordinates(name):
    group, artifact, version = name.split(":")
    return (
        f"<groupId>{group}</groupId><artifactId>{artifact}</artifactId><version>{version}</version>"
    )


def uses(name, more=""):
    return f"<dependency>{coordinates(name)}{more}</dependency>"


def publish(repository, name, *dependencies, **files):
    """Writes a POM, and a file for each extension in `files`. With none, it makes a jar."""
    group, artifact, version = name.split(":")
    folder = repository.joinpath(*group.split("."), artifact, version)
    folder.mkdir(parents=True)
    files = files or {"jar": jar(f"{artifact}{version}")}
    files["pom"] = (
        f"<project>{GRADLE_MARK if 'module' in files else ''}<modelVersion>4.0.0</modelVersion>"
        f"{coordinates(name)}<packaging>{'aar' if 'aar' in files else 'jar'}</packaging>"
        f"<dependencies>{''.join(dependencies)}</dependencies></project>"
    ).encode()
    for extension, content in files.items():
        (folder / f"{artifact}-{version}.{extension}").write_bytes(content)
    versions = "".join(f"<version>{p.name}</version>" for p in folder.parent.glob("[0-9]*"))
    (folder.parent / "maven-metadata.xml").write_text(
        f"<metadata><versioning><versions>{versions}</versions></versioning></metadata>"
    )


def variant(platform, usage, module):
    return {
        "attributes": {"org.gradle.usage": usage, "org.jetbrains.kotlin.platform.type": platform},
        "available-at": {"group": "made", "module": module, "version": "5"},
    }


def publish_all(central, google):
    symbols = "int id shared 0x0\nint id own 0x0\nint[] styleable Dial { 0x0, 0x0 }\n"
    publish(
        central,
        "made:ui:1",
        uses("androidx.made:part:1"),
        uses("made:core:[1]"),
        uses("made:ranged:[1,3)"),
        uses("made:named:2"),
        uses("made:zipper:7", "<optional>true</optional>"),
        uses("made:absent:1", "<scope>test</scope>"),
        aar=aar("ui", symbols + "int styleable Dial_size 1\n", inner=jar("inner")),
    )
    exclusion = "<exclusion><groupId>made</groupId><artifactId>absent</artifactId></exclusion>"
    publish(
        google,
        "androidx.made:part:1",
        uses("made:core:[2]", f"<exclusions>{exclusion}</exclusions>"),
        aar=aar("part", "int id first 0x0\nint id shared 0x0\n"),
    )
    publish(google, "androidx.made:far:1")
    publish(central, "made:core:1", uses("made:old:1"))
    publish(central, "made:core:2", uses("made:deep:1"))
    publish(central, "made:deep:1")
    for name in ("old:1", "ranged:1", "ranged:2", "ranged:3", "named:1", "named:2", "plain:1"):
        publish(central, f"made:{name}")

    variants = [
        variant("native", "kotlin-api", "http-linux"),
        variant("androidJvm", "java-runtime", "http-android"),
        variant("jvm", "java-runtime", "http-jvm"),
    ]
    module = json.dumps({"variants": variants}).encode()
    publish(central, "made:http:5", jar=jar("empty"), module=module)
    floor = {"group": "made", "module": "deep", "version": {"requires": "2"}}
    own = {"attributes": {"org.gradle.usage": "java-runtime"}, "dependencyConstraints": [floor]}
    module = json.dumps({"variants": [own]}).encode()
    publish(central, "made:http-jvm:5", jar=jar("http-jvm"), module=module)
    publish(central, "made:deep:2", uses("made:absent:1", "<scope>provided</scope>"))
    publish(central, "made:broken:1", uses("made:absent:1"))
    publish(central, "made:picky:1", uses("made:broken:1", f"<exclusions>{exclusion}</exclusions>"))


class Handler(SimpleHTTPRequestHandler):
    def send_head(self):
        if self.headers["Authorization"] == PASSWORD:
            self.server.paths.append(self.path)
            self.path = urlsplit(self.path).path
            return super().send_head()
        self.send_response(401)
        self.send_header("WWW-Authenticate", 'Basic realm="made"')
        self.send_header("Content-Length", "0")
        self.end_headers()
        return None

    def log_message(self, *_):
        pass


class Site:
    """Mirrors of the two repositories, which ask for a password, and a Maven that uses them."""

    def __init__(self, folder, server):
        self.folder, self.server = folder, server
        self.local = folder / ".m2" / "repository"
        self.url = f"http://127.0.0.1:{server.server_port}"
        wrapper = folder / "bin" / "mvn"
        wrapper.parent.mkdir()
        wrapper.write_text(f'#!/bin/sh\nexec {shutil.which("mvn")} -s {folder}/settings.xml "$@"\n')
        wrapper.chmod(0o755)

    def configure(self, more="", url=None):
        mirrors = servers = ""
        for name, covers in (("central", "*"), ("google", "google")):
            place = f"<url>{url or self.url}/{name}</url>"
            mirrors += f"<mirror><id>our-{name}</id><mirrorOf>{covers}</mirrorOf>{place}</mirror>"
            login = "<username>reader</username><password>secret</password>"
            servers += f"<server><id>our-{name}</id>{login}</server>"
        (self.folder / "settings.xml").write_text(
            f"<settings><localRepository>{self.local}</localRepository>{more}"
            f"<mirrors>{mirrors}</mirrors><servers>{servers}</servers></settings>"
        )

    def query(self, folder, needs, *word, status=0):
        link = f"link java Own.java -Duser.home={self.folder}"
        observed = ("split marks by result", "split ids by result")
        purpose(folder, link, *observed, *(f"needs {need}" for need in needs))
        (folder / "Own.java").write_text(HARNESS)
        env = {
            "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}",
            "XDG_CACHE_HOME": self.folder / "cache",
            "MAVEN_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        }
        done = callstar("query", folder, *word, status=status, env=env)
        return done.stdout + done.stderr


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    publish_all(folder / "www" / "central", folder / "www" / "google")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(Handler, directory=folder / "www")
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield Site(folder, server)
        server.shutdown()


@pytest.fixture
def site(served):
    served.server.paths = []
    served.configure()
    return served


def test_a_library_comes_as_gradle_would_bring_it(site, tmp_path):
    needs = ["made:ui:1", "made:http:5", "made:named:1", "made:picky:1"]
    said = site.query(tmp_path, needs, "marks", "ids")
    assert "of_broken1_core2_deep2_http-jvm_inner_named1_part_picky1_ranged2_ui_only" in said
    assert "same-true-other-false-index-1" in said
    asked_of_google = [path for path in site.server.paths if path.startswith("/google/")]
    assert asked_of_google
    assert all(path.startswith("/google/androidx/") for path in asked_of_google)

    # Maven would refuse these settings, so it is not run again.
    (site.folder / "settings.xml").write_text("no XML")
    assert "add `needs made:zipper:7`" in site.query(tmp_path, needs, "zip", status=5)
    publish(site.local, "made.things:stored:3", jar=archive({"made/stored/Thing.class": ""}))
    assert "add `needs made.things:stored:3`" in site.query(tmp_path, needs, "stored", status=5)
    assert "library with nowhere.Thing" in site.query(tmp_path, needs, "unknown", status=5)


def test_a_damaged_jar_is_fetched_again_unless_maven_is_offline(site, tmp_path):
    assert "of_plain1_only" in site.query(tmp_path, ["made:plain:1"], "marks")
    copy = site.local / "made/plain/1/plain-1.jar"
    copy.write_bytes(copy.read_bytes().replace(b"plain1", b"rotten"))

    site.configure("<offline>true</offline>")
    site.server.paths = []
    assert f"{copy} is damaged" in site.query(tmp_path, ["made:plain:1"], "marks", status=5)
    assert not site.server.paths

    site.configure()
    assert "of_plain1_only" in site.query(tmp_path, ["made:plain:1"], "marks")


def test_a_failure_names_who_needs_the_library_and_keeps_its_cause(site, tmp_path):
    said = site.query(tmp_path, ["made:broken:1"], "marks", status=5)
    assert "could not fetch made:absent:1, a dependency of made:broken:1" in said

    site.configure(url=f"{site.url}/{'long/' * 500}")
    settings = site.folder / "settings.xml"
    settings.write_text(settings.read_text().replace("secret", "wrong"))
    said = site.query(tmp_path, ["made:other:1"], "marks", status=5)
    assert "could not fetch made:other:1" in said
    assert "401 Unauthorized" in said.partition("[...]")[2]


def test_a_local_aar_is_unpacked(site, tmp_path):
    (tmp_path / "own.aar").write_bytes(aar("own", inner=jar("inner")))
    assert "of_inner_own_only" in site.query(tmp_path, ["own.aar"], "marks")
    (tmp_path / "own.aar").write_text("no archive")
    assert "own.aar cannot be read as an aar" in site.query(
        tmp_path, ["own.aar"], "marks", status=5
    )


def test_maven_s_proxy_is_used(site, tmp_path):
    """Nothing listens at the mirror's address. The server, as a proxy, gets the whole URL."""
    port = site.server.server_port
    proxy = f"<proxy><protocol>http</protocol><host>127.0.0.1</host><port>{port}</port></proxy>"
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{closed.getsockname()[1]}"
        site.configure(f"<proxies>{proxy}</proxies>", mirror)
        assert "of_far1_only" in site.query(tmp_path, ["androidx.made:far:1"], "marks")
    assert f"{mirror}/google/androidx/made/far/1/far-1.jar" in site.server.paths


def test_the_resolver_passes_javac_s_lint(tmp_path):
    version = subprocess.run(["mvn", "-B", "-v"], capture_output=True, text=True, check=True).stdout
    home = re.search("Maven home: (.*)", version)[1]
    sources = (ROOT / "src/agent/java/resolver").glob("*/*.java")
    lint = ["-Xlint:all,-path,-options", "-Werror", "-proc:none", "--release=8"]
    subprocess.run(["javac", *lint, "-cp", f"{home}/lib/*", "-d", tmp_path, *sources], check=True)
