"""AALpy and LearnLib's AutomataLib load our Mealy files, and find the same machine in them.

We read the files of DroidStar and of the Automata Wiki.
"""

import subprocess
import sys

import pytest
from support import PATIENCE, ROOT, callstar, learn, read_typestate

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

    # Those in the second list need their escapes, and so does the last brace of a label.
    names = ["a;b", "a\\b", "a->b", "[a],b=c", "<a|b>&#'", "label", "50%", "{a}"]
    names += ["a%5C", "a%5Cn", "&amp%3B"]
    edges = "".join(f's0 -> s0 [label="{name}/{name}"];\n' for name in names)
    (tmp_path / "names.dot").write_text(f"digraph {{ __start0 -> s0;\n{edges}}}")
    word = " ".join(names)
    assert answers(tmp_path / "names.dot", word) == ",".join(
        ["1", "true", *word.replace("{a}", "{a%7D").split()]
    )
    callstar("diff", tmp_path / "names.dot", tmp_path / "mealy.dot")


def model(tmp_path, name, body):
    (tmp_path / name).write_text(f"digraph {{\n{body}\n}}\n")
    return tmp_path / name


def test_droidstar_s_diagram_is_read(tmp_path):
    theirs = model(
        tmp_path,
        "Lamp-diagram.gv",
        """3 -> 3[label=off]; 3 -> 0[label=delta_beta];
        0 -> 1[label=on]; 0 -> 0[label=delta_beta]; 1 -> 3[label=delta_is_lit];
        1 -> 4[label=off]; 4 -> 1[label=on];""",
    )
    ours = model(
        tmp_path,
        "Lamp.dot",
        """__start0 -> dark; dark -> warming [label="on?"]; warming -> lit [label="is_lit!"];
        lit -> lit [label="off?"]; lit -> dark [label="wait"]; stopped [outside="wait"];
        warming -> stopped [label="off?"]; stopped -> warming [label="on?"];""",
    )
    for name, file in (("a.dot", theirs), ("b.dot", ours)):
        callstar("show", file, "-o", tmp_path / name)
        assert 'outside="wait"' in (tmp_path / name).read_text()
    wanted = read_typestate(tmp_path / "b.dot")
    assert read_typestate(tmp_path / "a.dot") == learn(theirs, tmp_path)[1] == wanted


@pytest.mark.parametrize(
    ("marks", "first"),
    [('b [color="red"]', "off"), ("a [color=Red]", "on"), ("b [color=red]; __start0 -> a", "on")],
)
def test_the_red_node_starts_unless_an_arrow_says_otherwise(tmp_path, marks, first):
    file = model(tmp_path, "m.dot", f'a -> b [label="go/on"]; b -> a [label="go/off"]; {marks}')
    assert (0, f"go? {first}", 1) in learn(file, tmp_path)[1]


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ('node [color=red]; a -> b [label="go/on"]', "both a and b are red"),
        ('0 -> 1 [label="go/on"]', "no state is marked as initial"),
        ("1 -> 2 [label=delta_done]", "no state is marked as initial"),
        ("0 -> 1 [label=go]", "as in a DFA"),
        ("0 -> 1 [label=wait]; 1 -> 1 [label=go]; 1 -> 0 [label=delta_beta]", "delta_CALLBACK"),
    ],
)
def test_a_start_or_a_dialect_is_not_guessed(tmp_path, body, said):
    assert said in callstar("show", model(tmp_path, "m.dot", body), status=2).stderr
