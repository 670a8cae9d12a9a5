"""Findings: each shape that is one, and the shapes that only look like it."""

import json
import re

import pytest
from model_checks import findings, queries_of_findings
from support import callstar

# `send` is answered at rest, but not while the link opens.
LINK = "New open? Opening; Opening onOpen! Up; Up send? Sending; Sending onSent! Up;"
RACE = LINK + "Opening send? Stuck; Stuck onOpen! Held;"
CLOSE = "Up close? Closing; Closing onClosed! Gone;"
HELD = RACE + CLOSE + "Held close? Failing; Failing onFailed! Closing;"

# `abort` brings the last callback, but not once a reply waits to be taken.
CALL = """New dial? Live; Live ask? Asked; Asked onReply! Full; Full take? Taking;
    Taking onItem! Over; Over abort? Over;"""
ABORT = "Live abort? Aborting; Aborting onAborted! Over;"
UNFINISHED = CALL + ABORT + "Full abort? Full;"


# `get` gives a promise, which waits for a `put`.
QUEUE = """Empty get? Asked; Asked put? Due; Due get_done! Empty; Empty put? Full; Full get? Due;"""

# `stop` ends a job with `onEnd`.
JOB = "Idle start? onStart! On; On stop? onEnd! Idle; On pause? Held; Held resume? On;"

# `close` ends a client that connects again by itself once the peer has dropped it.
CLIENT = """Off open? Dialing; Dialing onOpen! Up; Up drop? onLost! Dialing; Up send? onSent! Up;
    Up close? onClosed! Off; Off close? Off;"""


def model(folder, text):
    """Each statement is `FROM LABEL TO`, or else DOT. The first state is the initial one."""
    statements = [part.strip() for part in text.split(";") if part.strip()]
    lines = [re.sub(r"^(\w+) ([^[].*) (\w+)$", r'\1 -> \3 [label="\2"]', s) for s in statements]
    path = folder / "Shape.dot"
    path.write_text(f"digraph {{ callstar=2; __start0 -> {text.split()[0]}; {'; '.join(lines)} }}")
    return path


def exported(path):
    callstar("show", path, "-o", path.with_suffix(".json"))
    return json.loads(path.with_suffix(".json").read_text())["findings"]


SHAPES = {
    "lost in a race": (
        RACE,
        "After open, send is accepted but loses onSent",
        "open send wait wait",
    ),
    "held back": (HELD, "gets no callback until close brings onFailed", "open send wait wait"),
    "answered inline at rest": (
        "New open? Opening; Opening onOpen! Up; Up send? onSent! Up; Opening send? Opening",
        "send is accepted but loses onSent",
        "open send wait wait",
    ),
    "held back, with overlap 1": (
        HELD + 'Stuck [outside="open send close"]; Failing [outside="open send close"]',
        "until close brings onFailed",
        "open send wait wait",
    ),
    "two names for one callin": (
        RACE + "Up post? Sending; Opening post? Stuck",
        "is accepted but loses onSent",
        "open send wait wait",
    ),
    "unfinished": (
        UNFINISHED,
        "abort is accepted but brings no onAborted",
        "dial ask wait abort wait",
    ),
    "unfinished, inline": (
        """New dial? Live; Live ask? onReply! Full; Full take? onItem! Over;
        Live abort? onAborted! Over; Full abort? Full""",
        "take still brings onItem",
        "dial ask abort wait",
    ),
    "the last callback comes again": (
        "Live emit? onNext! Live; Live drop? onGone! Over; Over drop? onGone! Over",
        "After drop, drop brings onGone a second time",
        "drop drop",
    ),
    "twice for one cause": (
        "A save? onSaved! A; A edit? B; B save? onSaved! C; C onSaved! A",
        "After edit, save brings onSaved twice",
        "edit save wait",
    ),
    "close is ignored": (
        CLIENT + "Dialing close? Dialing",
        "After open, close is accepted, but onOpen still comes",
        "open close wait",
    ),
    "work after close": (
        """Idle load? Busy; Busy onDone! Idle; Idle close? Shut; Busy close? Late;
        Late onFailed! Shut""",
        "close is accepted, but onFailed still comes after it",
        "load close wait",
    ),
    "work after the last callback": (
        """Idle load? Busy; Busy onDone! Idle; Idle close? onClosed! Shut;
        Busy close? onClosed! Late; Late onDone! Shut""",
        "onDone still comes after onClosed",
        "load close wait",
    ),
    "stopped in a pause": (
        JOB + "Held stop? Idle",
        "After start pause, stop is accepted but brings no onEnd",
        "start pause stop wait",
    ),
    "closed during a write": (
        """Idle write? Busy; Busy onWritten! Idle; Idle close? onClosed! Shut; Shut close? Shut;
        Busy close? Late; Late onWritten! Shut""",
        "After write, close is accepted but brings no onClosed",
        "write close wait wait",
    ),
    "a promise is left open": (
        QUEUE + "Empty close? Shut; Asked close? Shut; Shut get? get_failed! Shut",
        "After get, close leaves the promise of get open for good",
        "get close wait",
    ),
    "a promise of an idle object": (
        """Idle push? Busy; Busy onDone! Idle; Busy idle? Told; Told onDone! Last;
        Last idle_done! Idle; Idle idle? Waits; Waits push? Told; Told stop? idle_failed! Busy""",
        "At the start, the promise of idle does not settle",
        "idle wait",
    ),
    "called twice": (
        "Shut trip? Timing; Timing onRetry! Shut; Timing trip? Stuck; Stuck reset? Shut",
        "After trip, a second trip loses onRetry",
        "trip trip wait",
    ),
    "uncaught": (
        "A send? A; A end? B; B send? C; C uncaughtException! B",
        "After end, send leads to an exception that nothing catches",
        "end send wait",
    ),
    "dead, inline": ("New go? onGone! Up; Up go? onGone! Up; New mute? Off", "dead", "mute"),
    "one crash for one cause": (
        """New get? New; New put? New; New drop? Gone; Gone [crashes="get put"];
        Gone drop? Twice; Twice [crashes="get"]""",
        "After drop, get or put crashes",
        "drop get",
    ),
    "one change for one cause": (
        "New poke? A; A turn? B; A wait C; B wait C; C turn? C; C lift? C",
        "After poke, time alone",
        "poke wait lift",
    ),
}

LOOKALIKES = {
    "answered later": LINK + "Opening send? Queued; Queued onOpen! Sending",
    "answered with a failure": LINK + "Opening send? Bad; Bad onFailed! Opening",
    "answered inline": LINK + "Opening send? onFailed! Opening",
    "one answer for two calls": LINK + "Sending send? Sending",
    "silent at rest too": RACE + "New send? New",
    "the race was not tried": LINK + 'Opening [outside="send"]',
    "the wait was not tried": RACE + 'Held [outside="wait"]',
    "cancelled": LINK + "Sending cancel? Up; Up cancel? Up",
    "a subscription": """New listen? Heard; New fill? Filled; Heard fill? Due; Filled listen? Due;
        Filled fill? Filled; Due onValue! Over; Over fill? Over""",
    "switched off": """On pause? Off; Off resume? On; On hangUp? Due; Due onEnd! Over;
        Off hangUp? Kept; Kept resume? Due""",
    "too early to end": CALL + ABORT + "New abort? New",
    "never ended it before": CALL
    + "Live spoil? Bad; Bad take? Bad; Bad drop? Due; Due onDrop! Over",
    "closed while in use": LINK
    + """New close? Shut; Shut open? Gone;
        Opening close? Gone; Up close? Gone""",
    "ending was not tried": UNFINISHED + 'Full [outside="ask"]',
    "life may go on": UNFINISHED + 'Over [outside="dial"]',
    "a promise that waits for a call": QUEUE,
    "a promise that close rejects": QUEUE + "Empty close? Shut; Asked close? get_failed! Shut",
    "close drops what was due": CLIENT + "Dialing close? Off",
    "stopped in a pause, and says so": JOB + "Held stop? onEnd! Idle; Idle stop? Idle",
    "no longer listening": """On mute? Off; Off unmute? On; On erase? onErased! Gone;
        Off erase? Gone""",
    "a listener is taken off": """Open finish? onDone! Done; Open unlisten? Quiet;
        Quiet finish? Done""",
    "a second call starts over": "Idle call? Timing; Timing call? Timing; Timing fired! Idle",
    "a cause that only acts in a race": """A push? B; B onDrained! A; B ask? C; C ask? D;
        D onDrained! C; C onDrained! B""",
    "the result says that it is too late": JOB.replace("stop?", "stop? true")
    + "Held stop? false Idle",
    "a later call brings it": """Idle load? Busy; Busy onDone! Idle; Idle close? Shut;
        Busy close? Late; Late load? onFailed! Shut""",
    "always twice": "A save? onSaved! onSaved! A",
    "ended before it began": CALL + ABORT + "New abort? Never",
}


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_has_one_finding(tmp_path, name):
    text, said, query = SHAPES[name]
    [(sentence, replay)] = findings(model(tmp_path, text))
    assert said in sentence
    assert replay[2:] == query.split()


@pytest.mark.parametrize("name", LOOKALIKES)
def test_a_lookalike_has_none(tmp_path, name):
    assert findings(model(tmp_path, LOOKALIKES[name])) == []


def test_the_gravest_come_first_with_those_of_the_runs(tmp_path):
    runs = r"reentry|Inside onSent, send throws.||open\nblocks|Here send hangs.|at Link.send|send"
    path = model(
        tmp_path,
        RACE + f'New [crashes="send"]; New mute? Off; Off mute? Off; callstar=2; findings="{runs}"',
    )
    found = exported(path)
    assert [f["kind"] for f in found] == ["blocks", "lost-callback", "dead", "crash", "reentry"]
    assert (found[0]["text"], found[0]["query"]) == ("Here send hangs.", ["send"])
    assert "\n      at Link.send\n" in callstar("show", path).stdout


def test_of_many_causes_in_a_thousand_states_the_nearest_three_are_shown(tmp_path):
    text = "".join(
        f"Up{i} next? Busy{i}; Busy{i} onNext! Up{i + 1}; Busy{i} send{i % 9}? Busy{i};"
        f"Up{i} send{i % 9}? Sending{i}; Sending{i} onSent! Up{i};"
        for i in range(334)
    )
    queries = queries_of_findings(model(tmp_path, text))
    assert queries == ["next wait " * i + f"next send{i} wait wait" for i in range(3)]
