"""The findings that are broken expectations: each shape, what only looks like it, and its guard."""

import pytest
from model_checks import findings
from support import callstar, purpose
from test_findings import exported, model

# `get` gives a promise, which waits for a `put`.
QUEUE = """Empty get? Asked; Asked put? Due; Due get_done! Empty; Empty put? Full; Full get? Due;"""

# `stop` ends a job with `onEnd`.
JOB = "Idle start? onStart! On; On stop? onEnd! Idle; On pause? Held; Held resume? On;"

# `close` ends a client that connects again by itself once the peer has dropped it.
CLIENT = """Off open? Dialing; Dialing onOpen! Up; Up drop? onLost! Dialing; Up send? onSent! Up;
    Up close? onClosed! Off; Off close? Off;"""


SHAPES = {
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
}

LOOKALIKES = {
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


GUARDS = {
    "the last callback comes again": "expect once onGone",
    "twice for one cause": "expect once onSaved per save",
    "close is ignored": "expect no onOpen after close until open",
    "work after close": "expect no onFailed after close",
    "stopped in a pause": "expect onEnd after stop",
    "closed during a write": "expect onClosed after close unless onClosed",
    "a promise of an idle object": "expect idle_done idle_failed after idle",
    "called twice": "expect onRetry after trip",
    "uncaught": "expect no uncaughtException after send",
}


@pytest.mark.parametrize("name", GUARDS)
def test_a_finding_has_a_line_that_it_breaks(tmp_path, name):
    [finding] = exported(model(tmp_path, SHAPES[name][0]))
    assert finding["expect"] == GUARDS[name]
    callstar("learn", purpose(tmp_path, "link model Shape.dot", GUARDS[name]), status=1)


def test_an_uncaught_exception_is_never_missed_as_a_callback(tmp_path):
    text = "Idle load? Busy; Busy onDone! Idle; Idle drop? uncaughtException! Idle; Busy drop? Busy"
    assert [finding["kind"] for finding in exported(model(tmp_path, text))] == ["uncaught"]


def test_a_guard_excuses_the_calls_that_may_lose_the_callback(tmp_path):
    breaker = "Shut trip? Timing; Timing onRetry! Shut; Timing reset? Shut;"
    [finding] = exported(model(tmp_path, breaker + "Timing trip? Stuck; Stuck reset? Shut"))
    assert finding["expect"] == "expect onRetry after trip unless reset"
    model(tmp_path, breaker + "Timing trip? Timing")
    callstar("learn", purpose(tmp_path, "link model Shape.dot", finding["expect"]))
