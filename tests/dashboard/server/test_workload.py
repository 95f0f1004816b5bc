import threading

import numpy as np
import pytest

import floquet_core as fc
from components.server.workload import AbandonedError, Budget, BusyError, OverBudgetError, Slots, SlowJob

HEAVY = fc.DoubleDot(omega=np.linspace(0.002, 0.003, 100_000))


def test_work_over_budget_never_starts():
    budget = Budget(0.1)
    with pytest.raises(OverBudgetError):
        budget.run(lambda: fc.gaps(HEAVY))
    assert budget.done == 0


def test_abandoned_work_stops_and_frees_its_slot():
    slots, go = Slots(1, 0.01), threading.Event()
    job = SlowJob(slots, lambda: go.wait() and fc.gaps(HEAVY), 1)
    with pytest.raises(BusyError):
        slots.take()
    job.abandon()
    go.set()
    assert isinstance(job.outcome.exception(30), AbandonedError)
    slots._patience = 30
    slots.take()
