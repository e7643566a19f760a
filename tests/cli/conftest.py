import json

import pytest

from epidesk.cli import main


@pytest.fixture
def run(capsys):
    """A command that must succeed, and what it printed: as data, if that was JSON."""

    def run(*arguments):
        assert main([str(each) for each in arguments]) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in arguments else out

    return run
