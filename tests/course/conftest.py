import os
import subprocess
import sys

import pytest


@pytest.fixture(scope="session", autouse=True)
def bytecode():
    """A contained Python cannot save bytecode, so each would compile the libraries again."""
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    code = "import IPython, matplotlib.pyplot, scipy.optimize, unittest.mock, bbcore.classroom"
    subprocess.run([sys.executable, "-c", code], env=env, check=True)
