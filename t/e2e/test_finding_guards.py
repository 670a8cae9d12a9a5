"""The `expect` line that a finding offers as its guard."""

import pytest
from support import callstar, purpose
from test_findings import SHAPES, exported, model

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
