"""Runs host/web/examination/: the patient's rule and the report, which the web page shares."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import stethokit_web

from ...base.wheels import imported
from ...deploy.web.bundle import bundle

_SOURCE = Path(stethokit_web.__file__ or "").parent / "examination"


@cache
def _source() -> str:
    return bundle(_SOURCE / "report.js")


def style() -> str:
    return "\n".join((_SOURCE / f"{name}.css").read_text("utf-8") for name in ("chest", "report"))


class Script:
    """For one thread."""

    def __init__(self) -> None:
        self._context = imported("quickjs").Context()
        self._context.eval(_source())

    def call(self, function: str, *arguments: Any) -> Any:
        """The arguments and the result are anything that JSON holds."""
        self._context.set("given", json.dumps(arguments))
        return json.loads(self._context.eval(f"JSON.stringify({function}(...JSON.parse(given)))"))
