"""An example: put your own class in the place of this future. callstar-python(3) has the rest."""

from callstar import Run


class Harness:
    # Each run gets a fresh object.
    def __init__(self, run: Run) -> None:
        self.future = run.loop.create_future()
        self.future.add_done_callback(run.listener("done"))

    # Each public method is a callin. One that raises was not allowed.
    def set_result(self) -> None:
        self.future.set_result("any value")

    def cancel(self) -> None:
        self.future.cancel()
