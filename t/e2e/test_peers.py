"""AALpy and LearnLib's AutomataLib load our Mealy files, and find the same machine in them."""

import subprocess
import sys

import pytest
from support import PATIENCE, ROOT, callstar

AUTOMATALIB = "0.12.1"

# Each loader prints the number of states, whether the machine is complete, and a word's outputs.
PYTHON_LOADER = """
import sys
from aalpy.utils import load_automaton_from_file
machine = load_automaton_from_file(sys.argv[1], "mealy")
print(machine.size, str(machine.is_input_complete()).lower(), sep="\\n")
print(*machine.execute_sequence(machine.initial_state, sys.argv[2:]), sep="\\n")
"""

JAVA_LOADER = """
import java.io.File;
import java.util.Arrays;
import net.automatalib.serialization.dot.DOTParsers;

public class Load {
    public static void main(String[] args) throws Exception {
        var read = DOTParsers.mealy().readModel(new File(args[0]));
        var machine = read.model;
        System.out.println(machine.size());
        System.out.println(machine.getStates().stream().allMatch(state ->
            read.alphabet.stream().allMatch(input -> machine.getTransition(state, input) != null)));
        machine.computeOutput(Arrays.asList(args).subList(1, args.length))
            .forEach(System.out::println);
    }
}
"""

POM = f"""<project><modelVersion>4.0.0</modelVersion>
<groupId>test</groupId><artifactId>peers</artifactId><version>1</version>
<dependencies><dependency><groupId>net.automatalib</groupId>
<artifactId>automata-serialization-dot</artifactId><version>{AUTOMATALIB}</version>
</dependency></dependencies></project>"""

MODEL = r"""digraph "A label maker" { callins="open/new say\"hi\" ask never"; __start0 -> s0;
    s1 [outside="open/new"];
    s0 -> s1 [label="open/new?"]; s1 -> s2 [label="onDone/ok!"];
    s2 -> s2 [label="ask? two words\nsay\"hi\"?"]; s2 -> s0 [label="wait"] }"""


def output_of(command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=PATIENCE, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def aalpy(_):
    """t/requirements.txt installs it."""
    return [sys.executable, "-c", PYTHON_LOADER]


def automatalib(folder):
    (folder / "pom.xml").write_text(POM)
    (folder / "Load.java").write_text(JAVA_LOADER)
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath"
    output_of(["mvn", "-B", "-q", goal, "-Dmdep.outputFile=jars"], cwd=folder)
    return ["java", "-cp", (folder / "jars").read_text(), folder / "Load.java"]


@pytest.mark.parametrize("peer", [aalpy, automatalib])
def test_a_peer_loads_our_mealy_files(tmp_path, peer):
    loader = peer(tmp_path)

    def answers(model, word):
        callstar("show", model, "--mealy", tmp_path / "mealy.dot")
        return ",".join(output_of([*loader, tmp_path / "mealy.dot", *word.split()]).splitlines())

    kettle = ROOT / "t" / "models" / "Kettle.dot"
    assert answers(kettle, "wait fill boil isHot wait isHot fill wait") == (
        "5,true,quiet,ok,ok,false,onBoiled,true,err,err"
    )
    (tmp_path / "odd.dot").write_text(MODEL)
    assert answers(
        tmp_path / "odd.dot", "open:new wait ask say%22hi%22 wait open:new open:new"
    ) == ("4,true,ok,onDone:ok,two words,ok,quiet,ok,outside")
