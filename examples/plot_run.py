"""Plots a run's tariff and trades: python3 plot_run.py RUN_FOLDER PICTURE.png"""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd


def load(folder, name):
    """One table of a folder, and the unit of each column."""
    package = json.loads((folder / "datapackage.json").read_text(encoding="utf-8"))
    resource = next((each for each in package["resources"] if each["name"] == name), None)
    if resource is None:
        sys.exit(f"{folder} has no table {name}. Of a sweep, name one of the runs under points/.")
    fields = resource["schema"]["fields"]
    # Left to itself, pandas would take a VPP named 007 for a number, and one named NA for a gap.
    texts = {field["name"]: str for field in fields if field["type"] == "string"}
    table = pd.read_csv(folder / resource["path"], dtype=texts, keep_default_na=False, na_values="")
    return table, {field["name"]: field["unit"] for field in fields}


prices, units = load(Path(sys.argv[1]), "prices")
best = prices[prices.outcome.isin(["optimized", "evaluated"])].reset_index()
if "date" in best:  # a backtest: count the hours on from day to day
    best["hour"] = best.index * best.hour[1]

figure, (above, below) = plt.subplots(2, sharex=True, layout="constrained")
steps = {"x": "hour", "drawstyle": "steps-post"}
best.plot(y=["gridBuyPrice", "gridSellPrice"], style=":", ax=above, **steps)
best.plot(y=["buyPrice", "sellPrice"], ylabel=units["buyPrice"], ax=above, **steps)
best.plot(y=["purchases", "sales"], ylabel=units["purchases"], ax=below, **steps)
figure.savefig(sys.argv[2], dpi=200)
