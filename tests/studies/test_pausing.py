"""A worker makes way when it is asked, but not for ever."""

import signal
import time

import pytest

from qpoly.studies import pausing
from qpoly.studies.workers import process_pool


class Clock:
    now = slept = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now, self.slept = self.now + seconds, self.slept + seconds


@pytest.mark.parametrize("work", [0.001, 0.05, 1])
def test_pauses_take_at_most_their_share_of_the_time(monkeypatch, work):
    monkeypatch.setattr(pausing, "time", clock := Clock())
    pauses = pausing.Pauses()
    for _ in range(1000):
        pauses.take()
        clock.now += work
    allowed = pausing.MOST_SAVED + 999 * work * pausing.MOST_SHARE / (1 - pausing.MOST_SHARE)
    assert clock.slept == pytest.approx(min(allowed, 1000 * pausing.PAUSE_SECONDS), rel=1e-3)


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(signal, "SIGURG"), reason="this system has no such signal")
def test_a_real_worker_pauses_and_goes_on():
    def sleeps():
        return getattr(time, "counted", 0)

    def count_sleeps():
        plain, time.counted = time.sleep, 0

        def sleep(seconds):
            time.counted += 0 < seconds <= pausing.PAUSE_SECONDS
            plain(seconds)

        time.sleep = sleep

    with process_pool(1) as pool:
        pool.submit(count_sleeps).result()
        pausing.ask_workers_to_pause()
        assert pool.submit(sleeps).result() == 1
