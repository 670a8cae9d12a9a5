"""Extra tests on other people's models, which skip where those are absent.

Every behaviour here is also tested on the project's own models. t/bench/README.md says where the
outside models are published and where to put them.
"""

import model_checks
import pytest
from support import OUTSIDE_MODELS, ROOT, callstar, learn, parse_typestate, read_typestate

PHONE = {
    "AsyncTask": 1,
    "CountDownTimer": 1,
    "FileObserver": 2,
    "SQLiteOpenHelper": 2,
    "SpeechRecognizer": 2,
    "SpellCheckerSession": 2,
}
TYPESTATES = {**{f"phone/{name}": b for name, b in PHONE.items()}, "models/MediaPlayer": 1}
PUBLIC = {
    "OpenSSL_1.0.2_server_regular": (7, 1),
    "JSSE_1.8.0_25_server_regular": (9, 1),
    "CC2650": (5, 1),
    "TCP_Linux_Client": (15, 3),
    "mosquitto__two_client_will_retain": (18, 4),
    "automatalib_partial_mealy": (3, 1),
}


def outside(name):
    path = OUTSIDE_MODELS / f"{name}.dot"
    if not path.exists():
        pytest.skip("an outside model is absent; see t/bench/README.md")
    return path


@pytest.mark.parametrize("name, bound", TYPESTATES.items())
def test_typestates_are_exact_in_process_and_over_the_link(tmp_path, name, bound):
    model_checks.check_typestate_is_learned(tmp_path, outside(name), bound)


@pytest.mark.parametrize("name", PUBLIC)
def test_real_protocol_implementations_are_exact(tmp_path, name):
    model_checks.check_mealy_machine_is_learned(tmp_path, outside(f"public/{name}"), *PUBLIC[name])


@pytest.mark.parametrize(
    "name",
    [
        "ctinydtls_client_psk_rwalk",
        "piondtls-2.0.2_client_ecdhe_cert_stests",
        "scandium-2.0.0-M16_ecdhe_cert_req_rwalk",
    ],
)
def test_handshakes_beyond_the_bound_are_exact_by_default(tmp_path, name):
    model = outside(f"public/hard/{name}")
    learn(model, tmp_path, full_effort=True)
    callstar("diff", model, tmp_path / "learned.dot")


def test_the_runs_and_timeouts_stay_within_their_targets(tmp_path):
    def cost(names, *args):
        return model_checks.cost(tmp_path, map(outside, names), *args)

    runs, timeouts = cost([f"phone/{name}" for name in PHONE], "--probe", 0)
    assert runs <= 640 and timeouts <= 390
    runs, timeouts = cost([f"phone/{name}" for name in PHONE])
    assert runs <= 621 and timeouts <= 330
    assert cost(["models/MediaPlayer"], "--probe", 0)[0] <= 1200
    for name in TYPESTATES:
        assert cost([name])[1] <= 1.2 * cost([name], "--probe", 0)[1]


@pytest.mark.parametrize(
    ("name", "states", "transitions"),
    [
        ("phone/AsyncTask", 5, 10),
        ("phone/FileObserver", 6, 13),
        ("phone/SpeechRecognizer", 7, 18),
        ("models/MediaPlayer", 8, 31),
        ("public/OpenSSL_1.0.2_server_regular", 7, 7 * 7),
        ("public/JSSE_1.8.0_25_server_regular", 9, 9 * 8),
        ("public/CC2650", 5, 5 * 9),
        ("public/TCP_Linux_Client", 15, 15 * 10),
        ("public/mosquitto__two_client_will_retain", 18, 18 * 9),
        ("public/automatalib_partial_mealy", 3, 3),
    ],
)
def test_other_people_s_models_are_read_and_survive_both_kinds_of_dot(
    tmp_path, name, states, transitions
):
    model_checks.check_model_survives_dot(
        tmp_path, outside(name), states, transitions, name.startswith("public")
    )


def test_a_merge_that_joins_states_repeats_few_runs(tmp_path):
    model_checks.check_merge_joins_two_pairs_of_states(
        tmp_path, outside("phone/SQLiteOpenHelper"), "merge created upgrd as ready"
    )


@pytest.mark.parametrize(
    ("name", "queries"),
    [
        ("phone/AsyncTask", ["cancel exec wait wait"]),
        (
            "phone/SpeechRecognizer",
            ["start cancel start wait", "stop", "start cancel wait start wait"],
        ),
        ("phone/CountDownTimer", []),
        ("phone/SQLiteOpenHelper", []),
        ("models/MediaPlayer", []),
    ],
)
def test_the_paper_s_findings_are_flagged_and_ordinary_classes_are_not(name, queries):
    assert model_checks.queries_of_findings(outside(name)) == queries


@pytest.mark.parametrize(
    ("name", "size"),
    [(f"phone/{name}", size) for name in PHONE for size in [(80, 24), (120, 40)]]
    + [("models/MediaPlayer", (120, 40))],
)
def test_every_edge_of_a_published_model_can_be_followed(tmp_path, name, size):
    model_checks.check_every_edge_is_drawn(tmp_path, outside(name), size)


@pytest.mark.parametrize(
    ("name", "names"),
    [
        (
            "AsyncTask",
            {"exec?": "execute?", "postexec!": "onPostExecute!", "cancelled!": "onCancelled!"},
        ),
        ("CountDownTimer", {"finished!": "onFinish!"}),
    ],
)
def test_the_phone_has_the_same_typestate(name, names):
    phone = parse_typestate(outside(f"phone/{name}").read_text(), names)
    assert read_typestate(ROOT / "purposes" / "android" / name / "typestate.dot") == phone
