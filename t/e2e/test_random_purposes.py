"""Random classes under random combinations of the purpose's lines; see random_purposes.py."""

from collections import Counter

from random_purposes import ERR, OUTSIDE, TOO_LATE, try_seed


def test_every_label_and_trace_agrees_with_the_oracle(tmp_path):
    seen = Counter()
    # In 3000, stored runs under the real clock win a race that the virtual one loses. In 4434,
    # only a neutral callin tells two states apart, and a restriction shows it first.
    for seed in [*range(1, 41), 3000, 4434]:
        try:
            try_seed(seed, tmp_path / str(seed), seen)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}") from error
    wanted = [ERR, OUTSIDE, TOO_LATE, "traces", "stored runs", "catch", "clock", "overlap", "error"]
    assert all(seen[what] for what in wanted), seen
