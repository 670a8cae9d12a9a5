"""How `callstar new` reads names and signatures, and what it says is missing from a draft."""

import re
import subprocess

import pytest
from support import learn
from test_new import commands, labels, new, reasons

PYTHON = """
import asyncio

class Form:
    def __init__(self, on_sent):
        self._hook, self._page = on_sent, 0
    def page(self, text):
        self._page = 1
    def page_2(self):
        if self._page != 1:
            raise RuntimeError("too early")
        self._page = 2
        self._hook()

class Locker:
    def __init__(self, on_free):
        self._hook, self._key = on_free, None
    def acquire(self):
        if self._key:
            raise RuntimeError("taken")
        self._key = object()
        return self._key
    def release(self, key):
        if key is None or key is not self._key:
            raise ValueError("wrong key")
        self._key = None
        self._hook()

class Guard:
    def __init__(self, on_alarm):
        self._hook = on_alarm
    def execute(self, task):
        try:
            task()
        except RuntimeError:
            self._hook()

class Safe:
    def __init__(self, on_open):
        self._hook = on_open
    def dial(self, combination):
        raise ValueError("wrong combination")
    def feed(self, data):
        if data == b"sesame":
            self._hook()

class Oven:
    def __init__(self, on_done):
        self._hook, self._timer = on_done, None
    def start(self):
        self._timer = self._timer or asyncio.get_running_loop().call_later(600, self._hook)
"""

MAILER = """
exports.Mailer = class {
  send(report, separator = ")", callback) {
    if (typeof report !== "string") throw new Error("no text");
    callback();
  }
};
"""

GONG = """
await 0; // No release of Node can require this module.
export class Gong {
  strike(callback) { callback(); }
}
"""

VAULT = """
package bank;
public class Vault {
    public static final class Ticket { private Ticket() {} }
    public interface Listener { void onReturned(); }
    private final Listener listener;
    private Ticket out;
    private boolean known;
    public Vault(Listener listener) { this.listener = listener; }
    public void setSecurityToken(String value) { known = !value.startsWith("http"); }
    public Ticket borrow() {
        if (!known || out != null) throw new IllegalStateException();
        return out = new Ticket();
    }
    public void giveBack(Ticket ticket) {
        if (out == null || ticket != out) throw new IllegalStateException();
        out = null;
        listener.onReturned();
    }
    public void guard(Runnable work) {
        try { work.run(); } catch (RuntimeException e) { known = false; }
    }
}
"""


def draft(folder, name):
    (folder / "things.py").write_text(PYTHON)
    return new(folder, name, "--kind", "python", "--class", f"things.{name}").stdout


def learned(folder, name):
    return labels(learn(folder / name, folder)[1])


def test_a_name_with_a_number_is_no_overload(tmp_path):
    draft(tmp_path, "Form")
    assert learned(tmp_path, "Form") == {"page?", "page_2? on_sent!"}


@pytest.mark.sanitize
def test_the_result_of_one_call_is_the_argument_of_another(tmp_path):
    assert draft(tmp_path, "Locker").startswith("Wrote ")
    assert learn(tmp_path / "Locker", tmp_path)[1] == {
        (0, "acquire?", 1),
        (1, "release? on_free!", 0),
    }


def test_a_function_that_the_class_runs_has_a_twin_that_throws(tmp_path):
    draft(tmp_path, "Guard")
    assert learned(tmp_path, "Guard") == {"execute? task!", "execute_failing? task! on_alarm!"}


@pytest.mark.sanitize
def test_what_is_missing_is_said_first_and_marked(tmp_path):
    said = draft(tmp_path, "Safe").splitlines()
    assert said[0].startswith("No callback came. The likely reason is a sample argument")
    assert said[1] == "Left out, since every call threw, probably for a sample argument: dial."
    harness = (tmp_path / "Safe/harness.py").read_text()
    assert re.findall(r"# EDIT: .*\n    def (\w+)", harness) == ["dial", "feed"]
    assert "ignore dial" in commands(tmp_path / "Safe")


@pytest.mark.sanitize
def test_a_timer_that_is_left_running_gets_the_virtual_clock(tmp_path):
    assert draft(tmp_path, "Oven").startswith("Wrote ")
    assert "clock virtual" in commands(tmp_path / "Oven")
    assert learned(tmp_path, "Oven") == {"start?", "elapse?", "elapse? on_done!"}


def test_node_parameters_are_read_past_strings_and_by_whole_words(tmp_path):
    (tmp_path / "post.cjs").write_text(MAILER)
    new(tmp_path, "M", "--kind", "node", "--class", "./post.cjs.Mailer")
    assert learned(tmp_path, "M") == {"send? callback!"}


def test_a_project_of_es_modules(tmp_path):
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "gong.js").write_text(GONG)
    new(tmp_path, "G", "--kind", "node", "--class", "./gong.Gong")
    assert learned(tmp_path, "G") == {"strike? callback!"}
    new(tmp_path, "T", "--kind", "node")
    assert "destroy?" in learned(tmp_path, "T")


def test_java_has_whole_words_results_and_twins(tmp_path):
    (tmp_path / "Vault.java").write_text(VAULT)
    subprocess.run(["javac", "-d", "classes", "Vault.java"], cwd=tmp_path, check=True)
    said = reasons(new(tmp_path, "V", "--class", "bank.Vault", "--jar", "classes").stdout)
    assert said["giveBack"] == "brings onReturned"
    assert said["setSecurityToken"].startswith("changes what")
    assert said["guardFailing"] == "changes what borrow does"
