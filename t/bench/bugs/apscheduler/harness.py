from contextlib import suppress
from threading import Thread

from apscheduler import events
from apscheduler.schedulers.background import BackgroundScheduler
from callstar import Run

EVENTS = {
    code: name.removeprefix("EVENT_").lower()
    for name, code in vars(events).items()
    if name.startswith("EVENT_")
}


def stop(scheduler: BackgroundScheduler) -> None:
    with suppress(Exception):
        scheduler.shutdown(wait=False)


class Harness:
    def __init__(self, run: Run) -> None:
        self.scheduler = BackgroundScheduler(timezone="UTC")
        self.scheduler.add_listener(lambda event: run.report(EVENTS[event.code]))

    def teardown(self) -> None:
        # The next run must not wait for a scheduler that cannot stop.
        Thread(target=stop, args=[self.scheduler], daemon=True).start()

    def start(self) -> None:
        self.scheduler.start()

    def pause(self) -> None:
        self.scheduler.pause()

    def resume(self) -> None:
        self.scheduler.resume()

    def shutdown(self) -> None:
        self.scheduler.shutdown()

    def add_job(self) -> None:
        self.scheduler.add_job(
            lambda: None, id="one", replace_existing=True, misfire_grace_time=None
        )
