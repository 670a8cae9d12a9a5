"""`needs FOLDER`: the user's own Maven or Gradle project, or a folder of classes."""

import shutil
import subprocess

import pytest
from support import callstar, purpose

HARNESS = """
package shop;
import callstar.*;
public class Own extends Harness {
    @Callin String ask() { return new Till().ask(); }
}
"""

# A package-private class, which uses another module, which uses a library.
TILL = """
package shop;
class Till { String ask() { return "till-" + stock.Shelf.name(); } }
"""
SHELF = """
package stock;
public class Shelf {
    public static String name() { return "first-" + org.junit.Test.class.getSimpleName(); }
}
"""

CHANGED = "harness has changed"


@pytest.fixture(autouse=True)
def quick_maven(monkeypatch):
    monkeypatch.setenv("MAVEN_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def pom(name, body):
    return (
        "<project><modelVersion>4.0.0</modelVersion><groupId>made</groupId>"
        f"<artifactId>{name}</artifactId><version>1</version><properties>"
        "<maven.compiler.source>8</maven.compiler.source>"
        f"<maven.compiler.target>8</maven.compiler.target></properties>{body}</project>"
    )


def uses(group, artifact, version):
    return (
        f"<dependencies><dependency><groupId>{group}</groupId><artifactId>{artifact}</artifactId>"
        f"<version>{version}</version></dependency></dependencies>"
    )


def project(root, tool, files):
    """Two modules, a wrapper that notes its calls, and a purpose inside. Returns that purpose."""
    wrapper = f'#!/bin/sh\necho "$*" >>"{root}/calls"\nexec {shutil.which(tool)} "$@"\n'
    sources = {
        "shop/src/main/java/shop/Till.java": TILL,
        "stock/src/main/java/stock/Shelf.java": SHELF,
        "typestates/Till/Own.java": HARNESS,
    }
    write(root, {f"{tool}w": wrapper, **sources, **files})
    return purpose(root / "typestates/Till", "link java Own.java", "needs ../../shop", "jobs 1")


def ask(folder, status=0):
    """Only this looks at the result. To learning, each build behaves as the last one did."""
    conf = folder / "purpose.conf"
    lines = conf.read_text()
    conf.write_text(lines + "split ask by result\n")
    done = callstar("query", folder, "ask", status=status)
    conf.write_text(lines)
    return done.stdout + done.stderr


def relearn(folder):
    done = callstar("learn", folder, "--reuse")
    return done.stdout + done.stderr


def test_a_maven_module_is_built_and_its_changes_are_noticed(tmp_path):
    root = tmp_path / "my project"
    modules = "<modules><module>shop</module><module>stock</module></modules>"
    folder = project(
        root,
        "mvn",
        {
            "pom.xml": pom("all", f"<packaging>pom</packaging>{modules}"),
            "shop/pom.xml": pom("shop", uses("made", "stock", "1")),
            "stock/pom.xml": pom("stock", uses("junit", "junit", "4.13.2")),
        },
    )
    relearn(folder)
    calls = (root / "calls").read_text()
    assert "till-first-Test" in ask(folder)
    assert (root / "calls").read_text() == calls

    shutil.rmtree(root / "stock/target")
    assert CHANGED not in relearn(folder)
    assert (root / "calls").read_text() != calls

    shelf = root / "stock/src/main/java/stock/Shelf.java"
    edit(shelf, "first", "second")
    assert CHANGED in relearn(folder)
    assert "till-second-Test" in ask(folder)

    edit(root / "shop/pom.xml", "</project>", "")
    said = ask(folder, status=5)
    assert f"Maven could not build {root}/shop" in said
    assert "Non-readable POM" in said


def write_library(root, module):
    write(root, {"org/junit/Test.java": "package org.junit; public class Test {}"})
    subprocess.run(["javac", "--release=8", "org/junit/Test.java"], cwd=root, check=True)
    shutil.make_archive(root / module / "library", "zip", root, "org")
    (root / module / "library.zip").rename(root / module / "library.jar")


def test_a_gradle_module_is_built_and_its_changes_are_noticed(tmp_path):
    root = tmp_path / "my project"
    write_library(root, "stock")
    build = "apply plugin: 'java'\ndependencies {{ implementation {} }}\n".format
    folder = project(
        root,
        "gradle",
        {
            "settings.gradle": "include 'shop', 'stock'\n",
            "shop/build.gradle": build("project(':stock')"),
            "stock/build.gradle": build("files('library.jar')"),
        },
    )
    assert "till-first-Test" in ask(folder)
    assert "till-first-Test" in ask(folder)
    assert len((root / "calls").read_text().splitlines()) == 1

    (root / "shop/build.gradle").write_text("")
    assert "has no module with Gradle's java plugin" in ask(folder, status=5)


# Stands in for the Android plugin, which needs the SDK: its names for a variant's parts.
ANDROID_MODULE = """
configurations { freeDebugRuntimeClasspath; freeDebugUnitTestRuntimeClasspath }
dependencies {
    freeDebugRuntimeClasspath project(path: ':stock', configuration: 'exported')
    freeDebugRuntimeClasspath files('library.jar')
}
tasks.withType(JavaCompile) { sourceCompatibility = targetCompatibility = '1.8' }
task compileFreeDebugKotlin(type: JavaCompile) {
    source 'src/main/kotlin'
    classpath = files()
    destinationDir = file('build/kotlin')
}
task compileFreeDebugJavaWithJavac(type: JavaCompile, dependsOn: compileFreeDebugKotlin) {
    source 'src/main/java'
    classpath = configurations.freeDebugRuntimeClasspath + files('build/kotlin')
    destinationDir = file('build/javac')
}
"""
ANDROID_LIBRARY = """
apply plugin: 'java'
configurations { exported }
dependencies { compileOnly files('../shop/library.jar') }
artifacts { exported(jar) { type 'android-classes-jar' } }
"""


def test_an_android_module_gives_its_debug_variant_under_a_stand_in_plugin(tmp_path):
    write_library(tmp_path, "shop")
    files = {
        "settings.gradle": "include 'shop', 'stock'\n",
        "shop/build.gradle": ANDROID_MODULE,
        "stock/build.gradle": ANDROID_LIBRARY,
        "shop/src/main/kotlin/Word.java": 'package shop; class Word { static String it = "kt"; }',
        "shop/src/main/java/shop/Till.java": TILL.replace('"till-"', 'Word.it + "-"'),
    }
    assert "kt-first-Test" in ask(project(tmp_path, "gradle", files))


def test_a_rebuilt_folder_of_classes_is_noticed(tmp_path):
    def build(answer):
        till = f'package shop; class Till {{ static final String ANSWER = "{answer}"; }}'
        write(tmp_path, {"Till.java": till})
        subprocess.run(["javac", "-d", "classes", "Till.java"], cwd=tmp_path, check=True)

    folder = purpose(tmp_path / "Till", "link java Own.java", "needs ../classes", "jobs 1")
    # The compiler copies a constant into the harness, which so has to be compiled again.
    write(folder, {"Own.java": HARNESS.replace("new Till().ask()", "Till.ANSWER")})
    build("first")
    relearn(folder)
    build("second")
    assert CHANGED in relearn(folder)
    assert "second" in ask(folder)
