"""`verify` on logs as programs write them."""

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
]
HEADED = [
    "--------- beginning of main\nD/Tea: {}",
    "[ 12-20 09:15:02.114  4711: 4712 D/Tea      ]\n{}",
    "Dec 20, 2026 9:15:02\u202fAM org.tea.Maker main\nINFO: {}",
]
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
        ("[main] fill();; [pool#2] boil();; tea[7]: onBoiled", [], 2, ":3: `tea[7]: onBoiled` is"),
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


def test_a_wait_with_no_id_is_for_all_objects():
    log = "B@1.ring();; B@1.hush();; B@2.ring();; wait;; B@1.hush()"
    assert "state: Ready\n" in verify(log, model=DOORBELL, status=1)


def test_a_plain_log_gets_no_remarks():
    assert "How the lines" not in verify("fill any words at all;; boil")
