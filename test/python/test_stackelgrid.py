"""Run by test/features/scripting.test.ts, which names the command in STACKELGRID."""

import unittest
import warnings

import numpy as np
import pandas as pd

import stackelgrid


def market(first, last, zone, step="60min"):
    """A town's load rises by 0.01 MW each hour, so every step can be told from every other."""
    times = pd.date_range(first, last, freq=step, tz=zone)[:-1]
    load = pd.Series(2 + 0.01 * np.floor((times - times[0]) / pd.Timedelta("60min")), times)
    vpps = [{"id": "007", "load": load}, {"id": "NA", "wind": np.float64(1)}]
    return {"grid": {"buyPrice": 100, "sellPrice": 20}, "uncertainty": {"samples": 2}, "vpps": vpps}, load


def trades_of(results, outcome="baseline"):
    return results.trades.query("outcome == @outcome and vpp == '007'").trade


class Times(unittest.TestCase):
    def assert_played(self, results, load):
        played = trades_of(results)
        self.assertEqual([time.isoformat() for time in played.index], [time.isoformat() for time in load.index])
        np.testing.assert_allclose(played, load)

    def test_a_period_keeps_both_passes_of_the_repeated_hour(self):
        scenario, load = market("2024-10-26", "2024-10-28", "Europe/Berlin")
        results = stackelgrid.run(scenario, start=load.index[0].date(), end="2024-10-27", rounds=1, hosts=1)
        self.assertEqual(len(load), 49)
        self.assert_played(results, load)
        self.assertEqual(str(results.trades.index.tz), "Europe/Berlin")
        self.assertEqual(results.days.loc["2024-10-27"].hours.tolist(), [25, 25])
        self.assertEqual(set(results.vpp_totals.vpp), {"007", "NA"})

    def test_quarter_hours_in_utc_and_kilowatts_are_played_on_a_short_local_day(self):
        scenario, load = market("2024-03-10", "2024-03-11", "America/New_York", "15min")
        scenario["vpps"][0]["load"] = {"file": 1000 * load.tz_convert("UTC"), "unit": "kW"}
        results = stackelgrid.run({**scenario, "timeZone": "America/New_York"}, date="2024-03-10", rounds=1, hosts=1)
        self.assertEqual(len(trades_of(results)), 23)
        self.assert_played(results, load[::4])

    def test_a_fixed_offset_and_no_zone_are_kept(self):
        for zone in [pd.Timestamp("2024-01-01T00:00+05:30").tzinfo, None]:
            scenario, load = market("2024-05-01", "2024-05-02", zone)
            self.assert_played(stackelgrid.run(scenario, rounds=1, hosts=1), load)


class Commands(unittest.TestCase):
    def test_a_tariff_and_a_sheet_are_evaluated_on_a_fleet_from_a_frame(self):
        homes = pd.DataFrame({"load.times": [1.0, 3.0]}, pd.Index(["a", "b"], name="id"))
        scenario = {
            "grid": {"buyPrice": pd.Series([100, 100]), "sellPrice": 20},
            "vpps": [{"id": "farm", "wind": 1}],
            "fleets": [{"file": homes, "template": {"load": 1}}],
        }
        tariff = pd.DataFrame({"buyPrice": [100, 90], "sellPrice": [20, 30]})
        results = stackelgrid.evaluate(scenario, tariff=tariff, hosts=1)
        self.assertEqual(results.json["evaluated"]["dsoRevenue"], 80 + 70 - 4 * 10)
        self.assertEqual(results.prices.purchases[pd.Timedelta("60min")], 4)
        self.assertEqual(stackelgrid.evaluate(scenario, sheet={"fee": 5}, hosts=1).json["evaluated"]["dsoRevenue"], 2 * (80 + 20))

    def test_a_sweep_has_a_row_for_each_run(self):
        scenario, _ = market("2024-05-01", "2024-05-02", "UTC")
        table = stackelgrid.sweep(scenario, {"vpps.NA.wind": np.array([1, 2])}, rounds=1, set={"grid.sellPrice": 50}).sweep
        self.assertEqual(table.baselineRevenue.round().tolist(), [24 * 50, 48 * 50])

    def test_bad_input_and_warnings_come_in_the_words_of_the_command(self):
        scenario, load = market("2024-05-01", "2024-05-02", "Europe/Berlin")
        with self.assertRaisesRegex(stackelgrid.InputError, "unknown option '--round=1'"):
            stackelgrid.run(scenario, round=1)
        with self.assertRaisesRegex(stackelgrid.InputError, "did you mean .wind."):
            stackelgrid.run({**scenario, "vpps": [{"id": "a", "wnd": 1}]})
        with self.assertRaisesRegex(stackelgrid.InputError, "Europe/Berlin and UTC"):
            stackelgrid.run({**scenario, "grid": {"buyPrice": load.tz_convert("UTC"), "sellPrice": 0}})
        with warnings.catch_warnings(), self.assertRaisesRegex(UserWarning, "bus has no effect"):
            warnings.simplefilter("error", UserWarning)
            stackelgrid.run({**scenario, "vpps": [{"id": "a", "wind": 1, "bus": 1}]})
        with warnings.catch_warnings(), self.assertRaisesRegex(UserWarning, r"buyPrice of 2024-05-08, vpps\[0\].load of 2024-05-01"):
            warnings.simplefilter("error", UserWarning)
            stackelgrid.run({**scenario, "grid": {"buyPrice": load.shift(7, freq="D"), "sellPrice": 0}})
        with self.assertRaisesRegex(stackelgrid.InputError, "vpps.0.load is a DataFrame with times"):
            stackelgrid.run({**scenario, "vpps": [{"id": "a", "load": load.to_frame()}]})
        load.iloc[5] = np.nan
        with self.assertRaisesRegex(stackelgrid.InputError, r"^stdin: vpps\[0\].load: the Series at 2024-05-01 05:00:00\+02:00: there is a gap"):
            stackelgrid.run(scenario)


if __name__ == "__main__":
    unittest.main()
