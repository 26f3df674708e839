"""Plays stackelgrid from Python. It needs pandas, and the command on the PATH or in STACKELGRID.

    import stackelgrid
    results = stackelgrid.run(scenario, rounds=40)
    results.prices.query("outcome == 'optimized'").buyPrice.plot()

A scenario is a file's path, or a dict of the same shape. In a dict, any series may be a pandas Series in MW or per MWh.
With a DatetimeIndex its times mark the starts of its rows, and {"file": series, "unit": "kW"} gives it a table's settings.
A DataFrame may be the "file" of a fleet or of tasks. Keyword arguments are the command's flags, as in risk_aversion=0.5.
"""

from __future__ import annotations

import datetime as dt
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Dict, Iterable, Mapping, Union

import pandas as pd

Scenario = Union[Mapping[str, object], str, "os.PathLike[str]"]
Day = Union[str, dt.date, None]
Indexes = Dict[str, pd.DatetimeIndex]  # by the name of the table that holds the Series

_STOP_SECONDS = 30


class StackelgridError(Exception):
    """Carries the command's own message."""


class InputError(StackelgridError, ValueError):
    """The input is wrong, and nothing was played."""


class RunError(StackelgridError, RuntimeError):
    """The run could not be finished."""


class Results:
    """A command's folder. `json` is its result, and each of its `tables` is an attribute, as in `results.prices`."""

    def __init__(self, folder: Path, result: dict[str, object]) -> None:
        self.folder = folder
        self.json = result
        self.report = folder / "report.html"
        described = next(filter(Path.exists, [folder / "stackelgrid-results.json", folder / "datapackage.json"]))
        self._resources = {each["name"]: each for each in json.loads(described.read_bytes())["resources"]}
        self.tables: list[str] = list(self._resources)

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.replace("_", "-") not in self.__dict__.get("tables", []):
            raise AttributeError(f"there is no table {name}. Choose from {self.__dict__.get('tables')}")
        return self.table(name.replace("_", "-"))

    def table(self, name: str) -> pd.DataFrame:
        """Indexed by time if it has steps or days. Without a date, that is the time since midnight."""
        resource = self._resources[name]
        fields = resource["schema"]["fields"]
        # Left to itself, pandas would take a VPP named 007 for a number, and one named NA for a gap.
        texts = {field["name"]: str for field in fields if field["type"] == "string"}
        options = {"keep_default_na": False, "na_values": "", "float_precision": "round_trip"}
        table = pd.read_csv(self.folder / resource["path"], dtype=texts, **options)
        table.attrs["units"] = {field["name"]: field.get("unit") for field in fields}
        if "time" in table:
            table.index = self._times(table.pop("time"))
        elif "step" in table:
            table.index = pd.TimedeltaIndex(pd.to_timedelta(table["hour"], unit="h"), name="time")
        elif "date" in table and name != "sweep":
            table.index = pd.DatetimeIndex(table.pop("date"))
        return table

    def _times(self, texts: pd.Series) -> pd.DatetimeIndex:
        day = self.json
        if "from" in day:
            day = json.loads((self.folder / str(day["from"]) / "result.json").read_bytes())
        zone = day.get("timeZone")
        times = pd.DatetimeIndex(pd.to_datetime(texts, utc=zone is not None))
        if zone is None or times.empty:
            return times
        # A fixed offset is spelt in many ways, so it is taken from a time.
        return times.tz_convert(zone if "/" in str(zone) else pd.Timestamp(texts.iloc[0]).tzinfo)


def run(scenario: Scenario, *, start: Day = None, end: Day = None, **flags: object) -> Results:
    """Searches for a tariff or a sheet, on the scenario's day or on those from `start` to `end`."""
    return _play("run", scenario, {"from": start, "to": end, **flags})


def evaluate(
    scenario: Scenario,
    *,
    tariff: Mapping[str, object] | pd.DataFrame | None = None,
    sheet: Mapping[str, object] | None = None,
    start: Day = None,
    end: Day = None,
    **flags: object,
) -> Results:
    """Plays a `tariff`, with a buyPrice and a sellPrice for each step, or a `sheet`."""
    if isinstance(tariff, pd.DataFrame):
        tariff = {name: tariff[name] for name in ("buyPrice", "sellPrice") if name in tariff}
    return _play("evaluate", scenario, {"from": start, "to": end, **flags}, {"tariff": tariff, "sheet": sheet})


def sweep(
    scenario: Scenario, vary: Mapping[str, Iterable[object]], *, start: Day = None, end: Day = None, **flags: object
) -> Results:
    """Plays every combination of the values of some paths. The table `sweep` has a row for each run."""
    lists = {path: values if isinstance(values, str) else _json(list(values))[1:-1] for path, values in vary.items()}
    return _play("sweep", scenario, {"vary": lists, "from": start, "to": end, **flags})


def _json(value: object) -> str:
    def plain(other: object) -> object:
        if isinstance(other, dt.date):
            return other.strftime("%Y-%m-%d")
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if hasattr(other, "tolist"):
            return other.tolist()
        raise InputError(f"a scenario cannot hold a {type(other).__name__}")

    return json.dumps(value, default=plain)


def _zone_of(times: pd.DatetimeIndex) -> str | None:
    if times.tz is None:
        return None
    name = getattr(times.tz, "key", None) or getattr(times.tz, "zone", None)
    offset = times.tz.utcoffset(None)
    if name is None and offset is None:
        raise InputError(f"the time zone {times.tz} has no name. Give the scenario a timeZone")
    return name or dt.timezone(offset).tzname(None)


def _with_files(value: object, name: str, scratch: Path, indexes: Indexes) -> object:
    """A copy in which each DataFrame and each Series with times is a table in `scratch`."""
    file = scratch / (re.sub(r"[^\w.-]", "_", name) + ".csv")
    if isinstance(value, pd.Series) and isinstance(value.index, pd.DatetimeIndex):
        indexes[file.name] = value.index
        pd.DataFrame({"time": [time.isoformat() for time in value.index], "value": value.array}).to_csv(file, index=False)
        return {"file": str(file), "column": "value", "timeMarks": "start", "cumulative": False}
    if isinstance(value, pd.DataFrame):
        if isinstance(value.index, pd.DatetimeIndex):
            raise InputError(f"{name} is a DataFrame with times. Give one of its columns, as a Series")
        value.to_csv(file, index=value.index.name is not None)
        return {"file": str(file)}
    if isinstance(value, Mapping):
        own = value.get("file")
        table = _with_files(own, name, scratch, indexes) if isinstance(own, (pd.Series, pd.DataFrame)) else None
        if table is not None and not isinstance(table, dict):
            raise InputError(f"{name}.file is a Series without times. Give it a DatetimeIndex")
        copy = {
            key: _with_files(child, f"{name}.{key}".lstrip("."), scratch, indexes)
            for key, child in value.items()
            if child is not None and not (table and key == "file")
        }
        return {**(table or {}), **copy}
    if isinstance(value, (list, tuple)):
        return [_with_files(child, f"{name}.{place}", scratch, indexes) for place, child in enumerate(value)]
    return value


def _document_of(scenario: Mapping[str, object], scratch: Path, indexes: Indexes) -> str:
    document = _with_files(dict(scenario), "", scratch, indexes)
    assert isinstance(document, dict)
    document.setdefault("version", 1)
    zones = set() if "timeZone" in document else {_zone_of(index) for index in indexes.values()} - {None}
    if len(zones) > 1:
        raise InputError(f"the series are in {' and '.join(sorted(map(str, zones)))}. Give the scenario a timeZone")
    if zones:
        document["timeZone"] = zones.pop()
    dates = {day for index in indexes.values() for day in index.date}
    if len(dates) == 1:
        document.setdefault("date", dates.pop())
    return _json(document)


def _arguments_of(flags: Mapping[str, object]) -> Iterable[str]:
    def text(value: object) -> str:
        return value if isinstance(value, str) else _json(value)

    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            yield from (f"{flag}={path}={text(each)}" for path, each in value.items())
        elif value is True:
            yield flag
        elif value is not None and value is not False:
            yield f"{flag}={text(json.loads(_json(value)))}"


def _command() -> list[str]:
    found = shlex.split(os.environ.get("STACKELGRID", "")) or [shutil.which("stackelgrid") or ""]
    if not found[0]:
        raise RunError("stackelgrid is not on the PATH. Install it, or put its command into STACKELGRID")
    return found


def _naming_series(line: str, indexes: Indexes) -> str:
    """The command knows a Series as a table, whose row 2 is its first time."""

    def name(match: re.Match[str]) -> str:
        index, row = indexes.get(match[1]), int(match[2] or 0) - 2
        if index is None:
            return match[0]
        return f"the Series at {index[row]}" if 0 <= row < len(index) else "the Series"

    return re.sub(r"([\w.-]+\.csv)(?:, row (\d+))?", name, line)


def _call(arguments: list[str], stdin: str, scratch: Path, indexes: Indexes, progress: bool) -> dict[str, object]:
    (scratch / "stdin").write_text(stdin, encoding="utf-8")
    said: list[str] = []
    with open(scratch / "stdin", "rb") as given, open(scratch / "stdout", "wb") as printed:
        with subprocess.Popen(arguments, stdin=given, stdout=printed, stderr=subprocess.PIPE, encoding="utf-8") as child:
            try:
                for line in child.stderr or []:
                    said.append(_naming_series(line.replace(f"{scratch}{os.sep}", ""), indexes))
                    if line.startswith("warning: "):
                        warnings.warn(said[-1][len("warning: ") :].strip(), stacklevel=4)
                    elif progress:
                        print(line, end="", file=sys.stderr)
            except BaseException:
                child.send_signal(signal.SIGINT)
                child.communicate(timeout=_STOP_SECONDS)
                raise
    if child.returncode == 0:
        return dict(json.loads((scratch / "stdout").read_bytes()))
    message = re.split(r"(?m)^error: ", "".join(said))[-1].strip()
    raise (InputError if child.returncode == 2 else RunError)(message)


def _play(command: str, scenario: Scenario, flags: dict[str, object], files: Mapping[str, object] = {}) -> Results:
    progress = bool(flags.pop("progress", False))
    out = flags.pop("out", None)
    fresh = Path("runs") / f"{command}-{dt.datetime.now():%Y%m%d-%H%M%S}-{os.urandom(2).hex()}"
    folder = fresh if out is None else Path(str(out))
    with tempfile.TemporaryDirectory(prefix="stackelgrid-") as name:
        scratch = Path(name)
        for flag, content in files.items():
            if content is not None:
                flags[flag] = scratch / f"{flag}.json"
                (scratch / f"{flag}.json").write_text(_json(content), encoding="utf-8")
        indexes: Indexes = {}
        stdin = _document_of(scenario, scratch, indexes) if isinstance(scenario, Mapping) else ""
        path = "-" if isinstance(scenario, Mapping) else os.fspath(scenario)
        arguments = [*_command(), command, "--json", f"--out={folder}", *_arguments_of(flags), "--", path]
        return Results(folder.absolute(), _call(arguments, stdin, scratch, indexes, progress))
