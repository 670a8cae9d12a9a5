"""`verify` on logs as programs write them."""

import json
import logging

import pytest
from support import MODELS, callstar

KETTLE, DOORBELL, UPLOAD = (MODELS / f"{name}.dot" for name in ("Kettle", "Doorbell", "Upload"))

LAYOUTS = [
    "12-20 09:15:02.114  4711  4712 D Tea Maker: {}",
    "2026-12-20 09:15:02.114123 +0100 u0_a12  4711  4712 I Tea::Maker : {}",
    "1797758102.114  4711  4712 D Tea     : {}",
    "12-20 09:15:02.114 D/Tea     ( 4711): {}",
    "D/Tea     ( 4711): {}",
    "D/Tea     (10153: 4711): {}",
    "W/Tea: {}",
    "\x1b[38;5;75mD/Tea:\xa0{}\x1b[0m",
    "I( 4711: 4712) {}",
    "I( 4711) {}  (Tea)",
    "2026-12-20 09:15:02.114  4711-4712  Tea       org.tea      D  {}",
    "2026-12-20 09:15:02.114 4711-4712/org.tea D/Tea: {}",
    "09:15:02.114 [main] DEBUG o.tea.Maker - {}",
    "09:15:02,114 [pool 1] INFO  Maker -- {}",
    "2026-12-20 09:15:02 INFO  Maker:42 - {}",
    "17 [main] WARN org.tea.Maker  - {}",
    "20 Dec 2026 09:15:02,114 [INFO ] org.tea.Maker {}",
    "2026-12-20T09:15:02.114+01:00  INFO 4711 --- [   main] o.tea.Maker   : {}",
    "Dec  2 09:15:02 box tea[4711]: {}",
    "Dec 20 09:15:02 box python3[4711]: INFO:root:{}",
    "2026-12-20T09:15:02+0100 box tea[4711]: {}",
    "2026-12-20T09:15:02.114123+01:00 box tea: {}",
    "[   12.345678] box tea[4711]: {}",
    "<14>1 2026-12-20T09:15:02Z box tea 4711 - - {}",
    "[2026-12-20 09:15:02] {}",
    "2026/12/20 09:15:02 {}",
    "2026-12-20T09:15:02.114Z\t{}",
    "tea-1  | 2026-12-20 09:15:02,114 DEBUG tea.pot {}",
    "DEBUG [main] (Maker.java:42) - {}",
    "DEBUG    tea.pot:pot.py:42 {}",
    "2026-12-20 09:15:02.114 | DEBUG    | __main__:fill:42 - {}",
    "09:15:02|INFO|tea|{}",
]
HEADED = [
    "--------- beginning of main\nD/Tea: {}",
    "[ 12-20 09:15:02.114  4711: 4712 D/Tea      ]\n{}",
    "[ 12-20 09:15:02.114 10153: 4711: 4712 D/Tea      ]\n{}",
    "Dec 20, 2026 9:15:02\u202fAM org.tea.Maker main\nINFO: {}",
]
# The process is not read from the lines of Spring Boot and of RFC 5424.
WITH_PROCESS = [each for each in LAYOUTS + HEADED if "4711" in each and "4711 -" not in each]
MESSAGES = ['Kettle.fill("a) b", 3)', "isHot false", "boil()", "onBoiled!", "isHot() -> true"]


def verify(log, *args, model=KETTLE, status=0):
    done = callstar("verify", model, "-", *args, input=log.replace(";;", "\n"), status=status)
    return done.stdout + done.stderr


@pytest.mark.parametrize("layout", LAYOUTS + HEADED)
def test_each_layout_is_read_up_to_the_misuse(layout):
    log = "\n".join(layout.format(message) for message in [*MESSAGES, "boil()"])
    said = verify(log, status=1)
    assert f":{len(log.splitlines())}: misuse: boil is not allowed here\n  state: Hot" in said
    assert "How the lines were read" in said


@pytest.mark.parametrize(
    "layout",
    [
        logging.BASIC_FORMAT,
        "%(asctime)s - %(name)s - %(levelname)s - %(message)s",
        "%(asctime)s %(levelname)-8s [%(filename)s:%(lineno)d] %(message)s",
    ],
)
def test_what_pythons_logging_writes(layout):
    records = [logging.LogRecord("tea.pot", 20, "a.py", 1, text, (), None) for text in MESSAGES]
    log = "\n".join(map(logging.Formatter(layout).format, records))
    assert "5 events, and all of the log fits" in verify(log)


@pytest.mark.parametrize(
    ("log", "args", "status", "said"),
    [
        ("K@1.fill();; K@2.fill();; K@1.boil();; K@2.boil()", [], 0, "4 events of 2 objects"),
        ("K@1.fill();; K@2.boil()", [], 1, ":2: misuse: boil of K@2 is not"),
        ("INFO K#1: fill();; INFO K#2 boil", [], 1, "boil of K#2"),
        ("<K at 0x1>.fill();; <K at 0x2>.boil()", [], 1, "boil of <K at 0x2>"),
        ("INFO:a:K@1.fill();; DEBUG:b:K@1.boil()", [], 0, "2 events of 1 object,"),
        ("[main] fill();; [pool#2] boil();; tea[7]: onBoiled", [], 0, "3 events, and all"),
        ("K@1.fill();; boil", [], 2, ":2: this event has no object's id, though line 1"),
        ("fill id=1;; boil id=2", [], 0, "2 events, and all"),
        ("fill id=1;; boil pid=1 id=2", ["--id", "id"], 1, "boil of 2"),
        ("[id=1] fill();; boil(id='1')", ["--id", "id"], 0, "of 1 object,"),
        ("[pot-1] fill;; [pot-2] boil", ["--id", "pot-"], 1, "boil of 2"),
        ("fill", ["--id", "id"], 2, "`--id id` asks for one"),
        ("a.fill();; b.boil()", [], 0, "as one object, unless you give `--id .`: a (1), b (1)"),
        ("a.fill();; b.boil()", ["--id", "."], 1, "boil of b"),
        ("fill();; K.rinse(2)", [], 2, ":2: the typestate has no callin or callback `rinse`"),
        ("fill;; rinse();; rinse;; it's on", ["--skip-unknown"], 0, "have them: rinse (2)\n"),
        ("rinse();; boil()", ["--skip-unknown"], 1, ":2: misuse"),
        ("INFO fill failed", [], 2, "`fill failed` is no callin or callback"),
        ("INFO pour: fill", [], 2, "`pour: fill` is no callin or callback"),
        ("fill;; INFO will boil", ["--skip-unknown"], 0, ":2: note: skipped, although it mentions"),
        ("rinse();; wait;; some text", ["--skip-unknown"], 2, "nothing was checked"),
        ("--------- beginning of main", [], 2, "nothing was checked"),
        ("fill();; isHot() returned true", [], 1, ":2: unexpected result"),
        ("fill;; INFO about to boil();; INFO state = boil", ["--skip-unknown"], 0, "1 event, "),
        ("INFO tea fill(level=3);; tea(1): boil(to=99)", [], 0, "2 events"),
        ("INFO rinse", [], 2, "no callin or callback `rinse`"),
        ("fill;; INFO rinse(a, boil)", [], 2, "no callin or callback `rinse`"),
        ("fill;; boil;; onBoiled;; isHot() -> True", [], 0, "4 events"),
        ("fill;; isHot() -> True", [], 1, ":2: unexpected result"),
        ("did <fill> now;; rinse;; did <boil> now", ["--pattern", "<(.*)>"], 0, "2 events"),
        ("boil;; did <boil> now", ["--pattern", "<(.*)>"], 1, ":2: misuse"),
        ("fill", ["--pattern", "<(.*)>"], 2, "nothing was checked"),
        ("fill", ["--pattern", "fill"], 2, "it has no group"),
        ("fill", ["--pattern", "(fill"], 2, "--pattern `(fill`: "),
        ("fill(it's full);; boil() called", [], 0, "2 events"),
        ("\x1b[2J.fill()", [], 0, "\\x1b[2J"),
    ],
)
def test_objects_sentences_and_unknown_methods(log, args, status, said):
    assert said in verify(log, *args, status=status)


def test_a_named_argument_picks_the_split_callback():
    assert ":3: misuse" in verify(
        'send();; onDone(3, status="ok");; retry()', model=UPLOAD, status=1
    )
    verify("send();; onDone(status = failed);; retry()", model=UPLOAD)
    verify("send();; onDone(status=odd)", "--skip-unknown", model=UPLOAD, status=2)


def test_a_truth_value_picks_the_split_callback_in_any_case(tmp_path):
    (tmp_path / "m.dot").write_text(UPLOAD.read_text().replace("onDone/ok", "onDone/true"))
    log = "send();; onDone(status=True);; retry()"
    assert ":3: misuse" in verify(log, model=tmp_path / "m.dot", status=1)


def test_a_wait_with_no_id_is_for_all_objects():
    log = "B@1.ring();; B@1.hush();; B@2.ring();; wait;; B@1.hush()"
    assert "state: Ready\n" in verify(log, model=DOORBELL, status=1)


def test_a_plain_log_gets_no_remarks():
    assert "How the lines" not in verify("fill any words at all;; boil")


def as_json(**fields):
    return json.dumps(fields)


def as_logfmt(**fields):
    return " ".join(f"{key}={json.dumps(value)}" for key, value in fields.items())


@pytest.mark.parametrize("write", [as_json, as_logfmt])
def test_structured_lines_are_read_by_their_fields(write):
    for key in "msg", "message", "event":
        log = [write(level="info", **{key: text}, pot=7) for text in [*MESSAGES, "boil()"]]
        assert ":6: misuse: boil of 7 " in verify("\n".join(log), "--id", "pot", status=1)
    log = [write(msg="send"), write(msg="onDone", status="ok"), write(msg="retry")]
    assert ":3: misuse" in verify("\n".join(log), model=UPLOAD, status=1)
    verify(write(pid=1, msg="fill") + "\n" + write(pid=2, msg="boil"), status=1)


@pytest.mark.parametrize("layout", WITH_PROCESS)
def test_another_process_is_another_object(layout):
    log = [layout.format("fill()"), layout.replace("4711", "4800").format("boil()")]
    assert "misuse: boil" in verify("\n".join(log), status=1)


def logcat(*lines):
    return "\n".join(f"12-20 09:15:02.114  {pid}  {pid} D {text}" for pid, text in lines)


def test_another_program_s_events_are_skipped_and_several_tags_get_a_note():
    said = verify(logcat((9, "Pan: boil()"), (1, "Tea: fill()"), (1, "Tea: boil()")))
    assert "several tags" in said
    assert "other programs: Pan (1)" in said
    log = logcat((1, "Tea: isHot()"), (1, "Pan: boil()"))
    assert "several tags" in verify(log, status=1)
    assert "1 event, and all" in verify(log, "--pattern", "Tea: (.*)")


@pytest.mark.parametrize(
    "notice",
    [
        logcat((1, "chatty  : uid=10001(org.tea) expire 2 lines")),
        logcat((1, "chatty  : uid=10001(org.tea) identical 1 line")),
        "Dec 20 09:15:02 box systemd-journald[5]: Suppressed 9 messages from tea.service",
        "Dec 20 09:15:02 box rsyslogd: imjournal: 9 messages lost due to rate-limiting",
    ],
)
def test_after_dropped_lines_the_rest_is_unknown(notice):
    said = verify("\n".join([logcat((1, "Tea: isHot()")), notice, logcat((1, "Tea: boil()"))]))
    assert "dropped lines here, so the rest of the log is unknown" in said
    assert "1 event before that" in said


def test_lines_that_another_program_lost_do_not_matter():
    log = logcat((1, "Tea: isHot()"), (9, "chatty: uid=1(a) expire 2 lines"), (1, "Tea: boil()"))
    assert ":3: misuse" in verify(log, status=1)
