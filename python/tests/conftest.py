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
    # This is the binary that `cargo test` has built already. `cargo build` would make another.
    line = ["cargo", "test", "--locked", "--no-run", "--test=cli", "--message-format=json"]
    output = subprocess.check_output(line, cwd=Path(__file__).parents[2])
    built = [each for each in map(json.loads, output.splitlines()) if each.get("executable")]
    return next(each["executable"] for each in built if each["target"]["kind"] == ["bin"])
