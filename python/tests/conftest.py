import json
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def command():
    """The binary: $PERFECTSIM, or else one that cargo builds."""
    if "PERFECTSIM" in os.environ:
        return os.environ["PERFECTSIM"]
    line = ["cargo", "build", "--locked", "--bin=perfectsim", "--message-format=json"]
    output = subprocess.check_output(line, cwd=Path(__file__).parents[2])
    return next(filter(None, (json.loads(line).get("executable") for line in output.splitlines())))
