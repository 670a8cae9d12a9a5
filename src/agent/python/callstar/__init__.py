"""What a Python harness imports; see callstar-python(3). The other modules are the agent's own."""

from .errors import HarnessError
from .run import Run

__all__ = ["HarnessError", "Run"]
