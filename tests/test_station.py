import gzip
import json

import numpy as np
import pandas as pd
import pytest

import siting
from siting import wind
from tests.helpers import EAST, NORTH, ROOT, WEST, cli, warned

KESSES = sorted((ROOT / "data_samples/kesses").glob("20*.csv"))
PUBLISHED = pd.read_csv(ROOT / "data_samples/kesses/published.csv", index_col=["year", "month"])


def made_up(start="2019-01-01", periods=2000, freq="h", **columns):
    times = pd.date_range(start, periods=periods, freq=freq, name="time")
    speed = np.round(7 * np.random.default_rng(5).weibull(2.5, periods), 2) + 0.01
    return pd.DataFrame({"speed (m/s)": speed} | columns, times)


@pytest.fixture
def analyse(tmp_path):
    def run(content, **options):
        (tmp_path / "a.csv").write_text(content if isinstance(content, str) else content.to_csv(), "utf-8")
        return siting.analyse_wind(tmp_path / "a.csv", **options)

    return run


def test_every_real_file(reference):
    folder = reference / "wind/stations"
    for row in pd.read_csv(folder / "expected.csv").itertuples():
        if cause := {"empty": "dead station", "only": "gusts or maxima"}.get(row.file[:-4].rsplit("_")[-1]):
            with pytest.raises(siting.InputError, match=cause):
                siting.analyse_wind(folder / row.file)
            continue
        found = siting.analyse_wind(folder / row.file, column=row.column if "srw" in row.file else None).summary
        assert (found["records"], found["mean_speed"]) == (row.records, pytest.approx(row.mean_speed, abs=1e-6)), (
            row.file
        )
        assert found["height_m"] == (None if np.isnan(row.height_m) else row.height_m), row.file
        assert row.column.startswith(found["column"])
    assert siting.analyse_wind(folder / "srw/AR_Northwestern.srw").summary["height_m"] == 140


def test_real_climates(reference):
    folder = reference / "wind/climate"
    cases = [
        ("hoevsoere_10.tab", {}, 6.243),
        ("hoevsoere_100.tab", {}, 9.241),
        ("gwa3_test_file.lib", {"height": 100}, 8.134),
    ]
    for name, options, mean in cases:
        found = siting.analyse_wind(folder / name, **options).summary
        assert (found["mean_speed"], found["valid_mean_speed"]) == pytest.approx((mean, mean), abs=6e-4)
    assert (found["latitude"], found["longitude"]) == (49.056, 0.667)


def test_kesses_through_the_command(tmp_path):
    outcome = cli("wind", *KESSES, "--height", 2, "--elevation", 1311, "--to", "10,50", "--output", tmp_path)
    assert outcome.exit_code == 0
    assert "2011-02-29" in outcome.stderr
    assert "daily means" in outcome.stderr
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    assert (summary["records"], summary["mean_speed"]) == (1825, pytest.approx(2.5591, abs=5e-5))
    monthly = pd.read_csv(tmp_path / "monthly.csv", index_col=["year", "month"])
    agrees = ((monthly[["k", "c"]] - PUBLISHED).abs() <= 0.015).all(axis=1)
    assert (len(agrees), agrees.index[~agrees].tolist()) == (60, [(2011, 2)])
    assert wind.speed_dependent_shear(monthly["mean_speed"], 2).mean() == pytest.approx(0.252, abs=0.003)
    assert {"histogram.png", "cumulative.png", "monthly_cycle.png", "height_profile.png", "coverage.png"} <= set(
        summary["files"]
    )


def test_kesses_february_2011_was_published_with_its_impossible_day():
    fit = wind.fit_weibull(pd.read_csv(KESSES[2], skiprows=1)["FEB"], "empirical")
    assert [fit.c, fit.k] == pytest.approx(PUBLISHED.loc[(2011, 2)].tolist(), abs=0.015)


def test_calendars_transposed_stacked_and_in_sheets(tmp_path, analyse):
    expected = siting.analyse_wind(KESSES[:2]).series["speed"]
    tables = {
        year: pd.read_csv(path, skiprows=1, index_col=0) for year, path in zip((2009, 2010), KESSES, strict=False)
    }
    agency = pd.concat({year: table.T for year, table in tables.items()}, names=["Year", "Month"]).reset_index()
    with_rain = pd.concat([agency.assign(Element="WINDLY"), agency.assign(Element="PRECIP")])
    for text in (
        agency.to_csv(index=False),
        with_rain.to_csv(index=False),
        "\n".join(p.read_text() for p in KESSES[:2]),
    ):
        pd.testing.assert_series_equal(analyse(text).series["speed"], expected)
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for year, table in tables.items():
            table.to_excel(book, sheet_name=str(year))
    pd.testing.assert_series_equal(siting.analyse_wind(tmp_path / "a.xlsx").series["speed"], expected)
    with pytest.raises(siting.InputError, match="--year"):
        analyse(tables[2009].T.to_csv())
    assert analyse(tables[2009].T.to_csv(), year=2009).series["speed"].equals(expected["2009"])


@pytest.mark.parametrize(
    "columns",
    [
        {"Date": "%d/%m/%Y %H:%M"},
        {"Timestamp": "%m/%d/%y %I:%M:%S %p"},
        {"when": "%Y-%m-%dT%H:%M:%S+03:00"},
        {"DATE": "%d-%b-%Y", "TIME": "%H:%M"},
        {"date": "%d.%m.%Y", "hour": "%H", "minute": "%M"},
        {"Year": "%Y", "Month": "%B", "Day": "%d", "Time": "%H%M"},
        {"YEAR": "%Y", "DOY": "%j", "HR": "%H", "MIN": "%M"},
        {"time": "%Y%m%d%H%M"},
        {"time(UTC)": "%Y%m%d:%H%M"},
    ],
    ids=str,
)
def test_times_in_any_spelling(analyse, columns):
    frame = made_up(freq="30min")
    text = frame.assign(**{name: frame.index.strftime(form) for name, form in columns.items()}).to_csv(index=False)
    series = analyse(text).series
    assert series.index.tolist() == frame.index.tolist()
    assert series["speed"].tolist() == frame["speed (m/s)"].tolist()


def test_workbooks_gzip_and_several_files_are_one_series(tmp_path):
    frame = made_up(periods=300)
    frame[:100].to_excel(tmp_path / "c.xlsx")
    (tmp_path / "b.csv.gz").write_bytes(gzip.compress(frame[100:200].to_csv().encode()))
    frame[200:].to_csv(tmp_path / "a.txt", sep=";", decimal=",")
    series = siting.analyse_wind(tmp_path / "*").series
    assert series.index.tolist() == frame.index.tolist()
    assert series["speed"].tolist() == pytest.approx(frame["speed (m/s)"].tolist())


def test_day_or_month_first(analyse):
    def dated(*dates):
        return "date,speed\n" + "".join(f"{date},{3 + i % 5}\n" for i, date in enumerate(dates))

    assert analyse(dated("03/09/2018", "14/09/2018")).summary["start"].startswith("2018-09-03")
    assert analyse(dated(*(f"{day:02}/09/2018" for day in range(1, 13)))).summary["date_order"] == "dmy"
    assert analyse(dated(*(f"09/{day:02}/2018" for day in range(1, 13)))).summary["date_order"] == "mdy"
    assert (
        analyse(dated(*(f"01/{m:02}/{y}" for y in (2018, 2019) for m in range(1, 13)))).summary["date_order"] == "dmy"
    )
    for dates in (
        ["03/09/2018 01:00", "03/09/2018 02:00"],
        ["14/09/2018", "09/15/2018"],
        [f"01/{m:02}/2018" for m in range(1, 13)],
    ):
        with pytest.raises(siting.InputError, match="--date-order"):
            analyse(dated(*dates))
    assert (
        analyse(dated("03/09/2018 01:00", "03/09/2018 02:00"), date_order="mdy")
        .summary["start"]
        .startswith("2018-03-09")
    )


@pytest.mark.parametrize(
    ("name", "factor"), [("Wind speed [km/h]", 3.6), ("ws_kt", 3600 / 1852), ("WindSpeedMPH", 1 / 0.44704)]
)
def test_units_are_converted(analyse, name, factor):
    frame = made_up()
    found = analyse((frame * factor).set_axis([name], axis=1)).summary
    assert found["mean_speed"] == pytest.approx(frame.iloc[:, 0].mean())


def test_a_unit_that_is_not_stated_is_told_or_asked_for(analyse):
    frame = made_up().set_axis(["speed"], axis=1)
    assert warned(analyse(frame), "--unit")
    assert analyse(frame * 3.6, unit="kph").summary["mean_speed"] == pytest.approx(frame["speed"].mean())
    with pytest.raises(siting.InputError, match="--unit"):
        analyse(frame * 10)


@pytest.mark.parametrize("pressure", [800, 80_000, 80])
def test_pressure_in_any_unit(analyse, pressure):
    found = analyse(made_up(temperature=20, pressure=pressure), elevation=2000).summary
    assert found["air_density"] == pytest.approx(80_000 / 287.05 / 293.15)


def test_sea_level_pressure_is_not_taken_for_a_highland_site(analyse):
    assert analyse(made_up(temperature=20, pressure=1012), elevation=2000).summary["air_density"] < 1


def test_faults_are_dropped_and_counted(analyse):
    frame = made_up()
    frame.iloc[100:130] = 5.55
    frame.iloc[[300, 400, 500, 600]] = [[-3], [88], [38], [-999]]
    result = analyse(pd.concat([frame, frame[700:702]]).to_csv() + "2019-02-30 00:00,4\n2019-06-01 00:00,broken\n")
    counts = {"impossible_dates": 1, "unreadable": 1, "out_of_range": 2, "duplicates": 2, "stuck": 30, "spikes": 1}
    assert result.summary["dropped"] == counts
    assert (result.summary["records"], result.summary["valid_records"], len(result.tables["dropped"])) == (
        2001,
        1966,
        35,
    )
    assert result.tables["coverage"]["coverage"][0] == pytest.approx(1 - 34 / 744)


def test_sound_data_lose_nothing_and_a_stuck_file_loses_all(analyse, tmp_path):
    assert not any(analyse(made_up(periods=20_000, freq="10min")).summary["dropped"].values())
    stuck = analyse(made_up() * 0 + 4, output=tmp_path / "out")
    assert (stuck.summary["records"], stuck.summary["valid_records"], "k" in stuck.summary) == (2000, 0, False)


def test_a_gap_in_one_season_does_not_bias_the_year_and_can_be_filled(analyse):
    frame = made_up("2017-01-01", 3 * 365, "D")
    frame.iloc[:, 0] = frame.index.month + frame.index.day / 100 + (frame.index.year - 2018)
    gappy = frame.drop(frame.loc["2018-09-01":"2018-12-31"].index)
    found, whole = analyse(gappy).summary, analyse(frame).summary
    assert found["mean_of_monthly_means"] == pytest.approx(whole["mean_of_monthly_means"])
    assert found["mean_speed"] < whole["mean_speed"] - 0.4
    filled = analyse(gappy, fill_gaps=True)
    assert filled.summary["filled_records"] == filled.tables["series"]["filled"].sum() == 122
    assert filled.summary["records"] == len(gappy)
    assert filled.series["speed"].tolist() == pytest.approx(frame.iloc[:, 0].tolist())


def test_calms_are_not_north_but_355_to_5_are(analyse):
    frame = made_up(periods=10, direction=[355, 0, 5, 360, 90, 0, 0, 0, 0, 0])
    frame.iloc[5:, 0] = 0
    result = analyse(frame)
    assert result.tables["by_sector"][["sector", "records", "time_share"]].to_numpy().tolist() == [
        [0, 4, 0.4],
        [90, 1, 0.1],
    ]
    assert result.summary["calm_share"] == 0.5


def test_tables_by_period(analyse):
    frame = made_up(periods=8760)
    speed = frame.iloc[:, 0]
    result = analyse(frame, seasons="Kiremt=6-9,Bega=Oct-Jan,Belg=2-5", elevation=0)
    tables, bega = result.tables, speed[speed.index.month.isin([10, 11, 12, 1])]
    row = tables["by_season"].set_index("season").loc["Bega"]
    assert (row.mean_speed, row.std_speed, row.energy_density) == pytest.approx(
        (bega.mean(), bega.std(), 0.6125 * (bega**3).sum() / 1000)
    )
    assert row.deviation_percent == pytest.approx(100 * (bega.mean() / result.summary["mean_of_monthly_means"] - 1))
    assert tables["by_hour"]["mean_speed"].tolist() == pytest.approx(speed.groupby(speed.index.hour).mean().tolist())
    loss = tables["averaging"].set_index("averaging")["loss_percent"]
    assert loss["day"] == pytest.approx(100 * (1 - (speed.resample("D").mean() ** 3).mean() / (speed**3).mean()))
    assert tables["fits"].groupby("by")["group"].nunique().to_dict() == {"all": 1, "month": 12, "season": 3, "year": 1}


def test_a_mast_of_several_heights(analyse):
    speed = made_up()["speed (m/s)"] * 2
    frame = pd.DataFrame(
        {"WS_40m": speed * 0.5**0.22, "WS_80m": speed, "WS_80m_SD": speed * 0.12, "WS_80m_max": speed * 1.4}
    )
    result = analyse(frame)
    assert [result.summary[key] for key in ("column", "height_m", "turbulence_category")] == ["WS_80m", 80, "C"]
    assert (result.summary["measured_shear"], result.summary["turbulence_intensity"]) == pytest.approx((0.22, 0.12))
    heights = result.tables["heights"].set_index(["law", "height_m"])["mean_speed"]
    assert heights["power", 100] == pytest.approx(result.summary["valid_mean_speed"] * 1.25**0.22)
    assert analyse(frame, height=40).summary["column"] == analyse(frame, column="ws_40m").summary["column"] == "WS_40m"
    for options, words in (({"height": 50}, "80, 40 m"), ({"column": "WS_80m_max"}, "maxima")):
        with pytest.raises(siting.InputError, match=words):
            analyse(frame, **options)
    tall = frame[["WS_40m", "WS_80m"]].set_axis(pd.Index([40, 80], name="height"), axis=1).stack().rename("speed")
    assert analyse(tall).summary["measured_shear"] == pytest.approx(0.22)


def test_several_stations_are_never_one(analyse, tmp_path):
    frame = pd.concat([made_up(station="A"), made_up(station="<b>B") * 1]).sort_index()
    frame.loc[frame["station"] == "A", "speed (m/s)"] /= 2
    result = analyse(frame, output=tmp_path / "out")
    means = {name: figures["mean_speed"] for name, figures in result.summary["stations"].items()}
    assert means["<b>B"] == pytest.approx(2 * means["A"])
    assert warned(result, "2 stations", "--station")
    assert analyse(frame, station="a").summary["mean_speed"] == means["A"]
    assert "<b>B" not in (tmp_path / "out/report.html").read_text("utf-8")


def test_a_written_tab_file_reads_back(analyse, tmp_path):
    frame = made_up(direction=np.random.default_rng(0).normal(100, 40, 2000) % 360)
    first = analyse(frame, output=tmp_path / "out", height=30)
    second = siting.analyse_wind(tmp_path / "out/climate.tab").summary
    assert second["height_m"] == 30
    assert second["mean_speed"] == pytest.approx(first.summary["mean_speed"], abs=0.02)
    assert second["prevailing_direction"] == 90
    assert (tmp_path / "out/report.html").read_text("utf-8").count("data:image/png") == 8


def test_stations_name_their_series_and_come_to_one_height(site):
    frame = made_up(periods=8760)
    frame.to_csv(site.folder / "tall.csv")
    (frame * 0.2**0.3).to_csv(site.folder / "short.csv")
    table = site.stations("s.csv", [WEST, EAST], [NORTH] * 2, height=[2, 10], series=["short.csv", "tall.csv"])
    speed = frame.iloc[:, 0]
    for value, expected in (("mean_speed", speed.mean()), ("std_speed", speed.std())):
        found = site.layer({"interpolate": table, "value": value, "height": 10, "shear": 0.3})
        np.testing.assert_allclose(found, expected, rtol=1e-3)
    assert "2, 10 m" in site.refusal(layers={"w": {"interpolate": table, "value": "mean_speed"}})
    layers = {"w": {"interpolate": table, "value": "mean_speed", "height": 10, "shear": "speed-dependent"}}
    assert warned(site.run(layers=layers, energy=site.energy(speed="w")), "at 10 m", "energy.height")


def test_a_long_file_is_read_like_a_short_one(analyse):
    frame = made_up(periods=25_000, freq="10min", direction=90)
    lines = frame.to_csv(date_format="%d/%m/%Y %H:%M").splitlines()
    lines[22_000:22_000] = ["", "31/06/2019 00:00,5,90"]
    result = analyse("A title\n" + "\n".join(lines))
    assert result.series["speed"].tolist() == frame.iloc[:, 0].tolist()
    assert result.series.index.tolist() == frame.index.tolist()
    assert warned(result, "line 22003")
