import json
import math
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from linerisk.errors import InputError
from linerisk.table_file import read_table
from linerisk.weather import ice_storms, read_weather
from linerisk.weather.survey import survey

KNOT, MPH = 1852 / 3600, 0.44704


def jones(*hours):
    """Jones (1998), Eq. 5, in metres, for (mm of water, m/s of wind) in each hour."""
    return sum(math.hypot(mm, 3.6 * wind * 0.067 * mm**0.846) for mm, wind in hours) / (0.9 * math.pi) / 1000


def write(text, name="weather.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def storms(text, **options):
    return ice_storms(read_weather(write(text)), **options)


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_jfk_storm_summed_from_its_routine_reports(shared_data, answer):
    # 17 December: inches and knots at 03:51, 05:51, 06:51, 07:51 and 08:51. The hour to 05:51 shows freezing rain
    # only in its special report. The specials' running totals (0.01, 0.03 and 0.05 in) are not added.
    rows = [(0.04, 4), (0.08, 6), (0.07, 11), (0.11, 13), (0.05, 10)]
    found = answer("ice", shared_data / "weather" / "asos_JFK_2019-12_excerpt.csv", "--units", "us", "--out", "out")
    first, second = found["storms"]
    assert (second["start"], second["end"]) == ("2019-12-17T02:51:00", "2019-12-17T08:51:00")
    assert second["radial_ice"] == pytest.approx(jones(*((25.4 * depth, KNOT * wind) for depth, wind in rows)))
    assert first["radial_ice"] == pytest.approx(jones((0.02 * 25.4, 11 * KNOT), (0.09 * 25.4, 13 * KNOT)))
    assert second["wind"] == pytest.approx(13 * KNOT)
    assert "too short for a return period" in found["extremes"]
    assert "radial_ice [in]" in Path("out/storms.csv").read_text()
    assert len(Path("out/daily_wind.csv").read_text().splitlines()) == 1 + 31


def test_lincoln_storm_summed_from_its_routine_reports(shared_data):
    # 18 January: mm and m/s at 09:54, 10:54, 11:54, 12:54 and 14:54. On the 28th there is only a trace.
    heavy, slight = ice_storms(read_weather(shared_data / "weather" / "LCD_USW00014939_2020.csv"))
    assert heavy.radial_ice == pytest.approx(jones((1, 7.7), (1.5, 6.7), (2.5, 7.2), (3.3, 8.2), (2.8, 5.1)))
    assert heavy.mixed_ice == pytest.approx(jones((2.8, 5.1)))
    assert (slight.radial_ice, slight.trace_hours) == (pytest.approx(jones((0.05, 8.8))), 1)


def test_toronto_has_freezing_rain_but_no_amounts(shared_data, cli):
    done = cli("ice", shared_data / "weather" / "en_climate_hourly_ON_6158731_04-2018_P1H.csv", "--json")
    assert done.exit_code == 2
    assert "no precipitation amounts" in done.stderr
    assert [(each["radial_ice"], each["hours"]) for each in json.loads(done.stdout)["storms"]] == [(None, 9)]


def test_quoted_rows_of_jfk():
    # Iowa Environmental Mesonet, JFK, 17 December 2019. Specials stand between the routine reports at minute 51.
    rows = (
        "02:51,33,4,0.03,1022.4,-PLRA",
        "03:51,33,4,0.04,1021.9,-FZRAPL",
        "04:37,33,5,0.07,M,RAPL BR",
        "04:51,33,6,0.11,1021.0,RA BR",
        "05:11,32,5,0.01,M,-FZRA BR",
        "05:51,33,6,0.08,1020.0,-RA BR",
        "06:30,32,8,0.03,M,-FZRA BR",
        "06:51,32,11,0.07,1019.1,-FZRA BR",
        "07:51,32,13,0.11,1017.4,-FZRA",
        "08:43,32,9,0.05,M,-FZRA",
        "08:51,32,10,0.05,1016.9,-FZRA",
        "09:51,33,10,0.05,1015.7,RA BR",
    )
    [storm] = storms("valid,tmpf,sknt,p01i,mslp,wxcodes\n" + "".join(f"2019-12-17 {row}\n" for row in rows))
    hours = [(0.04, 4), (0.08, 6), (0.07, 11), (0.11, 13), (0.05, 10)]
    assert storm.radial_ice == pytest.approx(jones(*((25.4 * depth, KNOT * wind) for depth, wind in hours)))
    assert (storm.start, storm.end) == (datetime(2019, 12, 17, 2, 51), datetime(2019, 12, 17, 8, 51))


def test_quoted_rows_of_lincoln():
    # NOAA LCD, Lincoln, 18 January 2023. The icing sensor's own totals are 0.14 in to 11:54 and 0.15 in to 14:54.
    rows = (
        "08:54,FM-15,1010.8,-1.1,0,BR:1 |BR |,70,7.2,",
        "09:54,FM-15,1010.2,-0.6,1,-FZRA:02 BR:1 |FZRA BR |,60,7.7,I1002",
        "10:54,FM-15,1009.1,-0.6,1.5,-FZRA:02 BR:1 |FZRA BR |,60,6.7,I1004",
        "11:24,FM-16,1008.5,-0.6,1,FZRA:02 BR:1 |FZRA BR |,60,6.7,I1004",
        "11:54,FM-15,1007.8,0,2.5,FZRA:02 BR:1 |FZRA BR |,70,7.2,I1008 I6014",
        "12:54,FM-15,1005.8,0,3.3,FZRA:02 BR:1 |FZRA BR |,70,8.2,I1008",
        "13:54,FM-15,1002.4,0,3.6,-SN:03 BR:1 |SN BR |SN,60,9.3,I1005",
        "14:26,FM-16,1002.7,0.6,2.2,FZRA:02 BR:1 |FZRA BR |,80,6.2,I1002",
        "14:54,FM-15,1002.4,0.6,2.8,-RA:02 BR:1 |RA BR |RA,80,5.1,I1002 I3015",
    )
    [storm] = storms(f"{LCD},REM\n" + "".join(f"USW00014939,2023-01-18T{row}\n" for row in rows))
    assert storm.radial_ice == pytest.approx(jones((1, 7.7), (1.5, 6.7), (2.5, 7.2), (3.3, 8.2), (2.8, 5.1)))
    assert storm.mixed_ice == pytest.approx(jones((2.8, 5.1)))
    assert storm.sensor_ice == pytest.approx(0.394 * 0.29 * 0.0254)
    assert storm.source == "gauge"


def test_quoted_rows_of_toronto(cli):
    # Environment Canada, Toronto International, 14 April 2018. The station gives no precipitation amounts.
    rows = (
        '09:00,0.2,5,33,"Rain,Ice Pellets,Fog"',
        '10:00,-0.2,6,22,"Freezing Rain,Ice Pellets,Fog"',
        '11:00,-0.5,7,28,"Freezing Rain,Ice Pellets,Fog"',
        '12:00,-0.9,5,29,"Ice Pellets,Fog"',
    )
    header = "Date/Time,Temp (°C),Wind Dir (10s deg),Wind Spd (km/h),Weather\n"
    done = cli("ice", write(header + "".join(f"2018-04-14 {row}\n" for row in rows)), "--json")
    [storm] = json.loads(done.stdout)["storms"]
    assert done.exit_code == 2
    assert "no precipitation amounts" in done.stderr
    assert (storm["radial_ice"], storm["hours"], storm["wind"]) == (None, 2, pytest.approx(28 / 3.6))


def test_quoted_rows_of_muskegon():
    # NOAA's five-minute ASOS, Muskegon, 28 December 2015. The sensor read 0 in freezing rain and ice pellets.
    hours = [(0.06, 19), (0.06, 23), (0.04, 21), (0.06, 23), (0.12, 26)]
    header = "valid,tmpf,sknt,p01i,wxcodes,metar\n"
    row = "2015-12-28 {}:55,26,{},{},-FZRAPL,I1000 {}\n"
    [storm] = storms(header + "".join(row.format(13 + at, wind, depth, "") for at, (depth, wind) in enumerate(hours)))
    assert storm.radial_ice == pytest.approx(jones(*((25.4 * depth, KNOT * wind) for depth, wind in hours)))
    # Had the gauge failed, the sensor's zeros would not have been believed.
    [storm] = storms(header + "".join(row.format(13 + at, wind, "M", "PNO") for at, (_, wind) in enumerate(hours)))
    assert math.isnan(storm.radial_ice)


# The hour, mm of water, m/s of wind, degC, and whether it is freezing rain.
STORM = [(22, 0, 3, -2, False), (23, 2.54, 10, -1, True), (24, 5.08, 5, -1, True), (25, 1.27, 12, 4, False)]
LCD = "STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyDryBulbTemperature,HourlyPrecipitation,"
LCD += "HourlyPresentWeatherType,HourlyWindDirection,HourlyWindSpeed"
FORMATS = {
    "asos": (
        "station,valid,tmpf,drct,sknt,p01i,wxcodes",
        "JFK,{t:%Y-%m-%d %H}:51,{f},60.00,{kt},{inch},{code}",
    ),
    "lcd_new": (LCD, "USW00014939,{t:%Y-%m-%dT%H}:54:00,FM-15,1010.2,{c},{mm},{code}:02 ||,60,{ms}"),
    "lcd_resaved": (LCD, "USW00014939,{t.month}/{t.day}/{t.year} {t.hour}:54,FM-15,1010,{c},{mm},{code}:02 ||,60,{ms}"),
    "lcd_old": (
        LCD + ",REPORT_TYPE",
        "72551014939,{t:%Y-%m-%dT%H}:54:00,FM-15,29.83,{f}s,{inch}s,|{code}:64|,060,{mph},FM-15",
    ),
    "lcd_oldest": (
        "STATION,DATE,REPORTTPYE,HOURLYPRSENTWEATHERTYPE,HOURLYDRYBULBTEMPF,HOURLYWindSpeed,HOURLYWindDirection,"
        "HOURLYPrecip",
        "WBAN:14939,{t:%Y-%m-%d %H}:54,FM-15,{code}:02 ||,{f},{mph},060,{inch}",
    ),
    "canada": (
        "Climate ID,Date/Time (LST),Temp (°C),Precip. Amount (mm),Wind Dir (10s deg),Wind Spd (km/h),Weather",
        '6158731,{t:%Y-%m-%d %H:%M},{c},{mm},6,{kmh},"{words},Fog"',
    ),
    "canada_french": (
        "Date/Heure (HNL),Temp (°C),Hauteur de précip. (mm),Dir. du vent (10s deg),Vit. du vent (km/h),Temps",
        '{t:%Y-%m-%d %H:%M},{c},"{virgule}",6,{kmh},"{mots},Brouillard verglaçant"',
    ),
    "plain": (
        "Time,Precipitation (in),Wind speed (mph),Wind direction,Temperature (°F),Weather",
        "{t:%Y-%m-%d %H:%M},{inch},{mph},60,{f},{words}",
    ),
    "plain_suffixed": (
        "date,hour,precip_mm,wind_kt,wind_dir_deg,temp_c,freezing_rain",
        "{t:%d.%m.%Y},{t.hour},{mm},{kt},60,{c},{flag:d}",
    ),
}


def written(name):
    header, row = FORMATS[name]
    lines = [header]
    for hour, mm, ms, c, flag in STORM:
        values = {"t": datetime(2019, 12, 17) + timedelta(hours=hour), "mm": mm, "ms": ms, "c": c, "flag": flag}
        values |= {"inch": round(mm / 25.4, 2), "kt": round(ms / KNOT, 5), "mph": round(ms / MPH, 5)}
        values |= {"kmh": round(3.6 * ms, 1), "f": round(32 + 1.8 * c, 1), "virgule": str(mm).replace(".", ",")}
        sky = ("-FZRA", "Freezing Rain", "Pluie verglaçante") if flag else ("-RA", "Rain", "Pluie")
        lines.append(row.format(**values, **dict(zip(("code", "words", "mots"), sky, strict=True))))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("name", FORMATS)
def test_one_storm_in_every_format(name):
    record = read_weather(write(written(name)))
    [square], [oblique] = ice_storms(record), ice_storms(record, bearing=math.radians(30), ice_density=450)
    assert square.radial_ice == pytest.approx(jones((2.54, 10), (5.08, 5)), rel=1e-5)
    assert oblique.radial_ice == pytest.approx(2 * jones((2.54, 5), (5.08, 2.5)), rel=1e-5)
    assert square.wind_on_ice == pytest.approx(10, rel=1e-5)  # the thaw came before the 12 m/s


ASOS = """station,valid,tmpf,drct,sknt,p01i,wxcodes
JFK,2019-12-17 04:51,30,60,10,0.00,M
JFK,2019-12-17 05:11,30,60,10,0.04,-FZRA
JFK,2019-12-17 05:40,30,60,10,0.08,-FZRA
JFK,2019-12-17 05:51,30,60,10,0.10,-SN
JFK,2019-12-17 06:51,30,M,10,0.20,FZDZ
JFK,2019-12-17 07:51,30,60,25,0.00,FZFG
"""
ASOS_ICE = jones((2.54, 10 * KNOT), (5.08, 10 * KNOT))


def test_special_reports_are_not_counted_twice():
    [storm] = storms(ASOS)
    assert (storm.precipitation, storm.radial_ice) == pytest.approx((0.3 * 0.0254, ASOS_ICE))
    assert (storm.wind, storm.wind_on_ice) == pytest.approx((10 * KNOT, 25 * KNOT))


def test_a_variable_wind_is_square_to_the_wire():
    [storm] = storms(ASOS, bearing=math.radians(60))
    assert storm.radial_ice == pytest.approx(jones((2.54, 0), (5.08, 10 * KNOT)))


def test_order_repeats_five_minute_rows_and_split_files_change_nothing():
    header, *rows = ASOS.splitlines()
    rows += [f"JFK,2019-12-17 {hour:02}:{at:02},M,60,7,M,M" for hour in (5, 6, 7) for at in range(0, 60, 5)]
    random = np.random.default_rng(1)
    for _ in range(3):
        shuffled = random.permutation(rows + rows[:4]).tolist()
        parts = [[header, *shuffled[:20]], [header, *shuffled[20:30], header, *shuffled[30:]]]
        [storm] = ice_storms(read_weather([write("\n".join(part), f"{at}.csv") for at, part in enumerate(parts)]))
        assert storm.radial_ice == pytest.approx(ASOS_ICE)


def test_summaries_and_synoptic_totals_are_not_hours():
    extra = "USW00014939,2019-12-18T00:00:00,FM-12,,-1,30,||FZRA,60,5\nUSW00014939,2019-12-17T23:59:00,SOD,,,40,,,30\n"
    [storm] = storms(written("lcd_new") + extra)
    assert (storm.radial_ice, storm.wind) == pytest.approx((jones((2.54, 10), (5.08, 5)), 10))


def test_a_station_that_reports_thrice_an_hour_closes_on_the_last():
    rows = [f"X,2019-12-17 {hour:02}:{at},30,60,10,{at // 15 / 100},FZRA" for hour in (4, 5) for at in (15, 35, 55)]
    [storm] = storms("\n".join([ASOS.splitlines()[0], *rows, "X,2019-12-17 06:35,30,60,10,0,M", "Total,,,,,0.12,"]))
    assert storm.precipitation == pytest.approx(0.06 * 0.0254)


def test_several_stations_need_a_choice():
    path = write(ASOS + "LGA,2019-12-17 05:51,30,60,10,0.90,FZRA\n")
    with pytest.raises(InputError, match=r"JFK, LGA\. Choose one with --station"):
        read_weather(path)
    assert ice_storms(read_weather(path, station="jfk"))[0].radial_ice == pytest.approx(ASOS_ICE)


PLAIN = "time,precipitation (mm),wind (m/s),temperature (degC),weather\n"


def plain(*rows, minutes=60):
    return PLAIN + "".join(f"{datetime(2020, 1, 1) + timedelta(minutes=minutes * at)},{row}\n" for at, row in rows)


def test_missing_amounts_winds_and_hours_are_counted_and_shown():
    text = plain((0, "2,10,-1,FZRA"), (1, "-9999,4,-1,FZRA"), (2, "3,M,-1,FZRA"), (4, "0,3,-1,"))
    results = survey(read_weather(write(text)), "", None, 900, 86400)
    [storm] = results.tables["storms"].rows()
    assert storm["radial_ice"] == pytest.approx(jones((2, 10), (3, 7)))
    assert [storm[f"hours_{name}"] for name in ("without_amount", "without_wind", "missing")] == [1, 1, 1]
    for words in ("impossible values", "no precipitation amount: 1", "no wind speed: 1", "no report: 1"):
        assert words in " ".join(results.warnings)


def test_weather_in_unknown_words_is_not_passed_over():
    record = read_weather(write(plain((0, "2,10,-1,Eisregen"), (1, "2,10,-1,snow"))))
    assert "unknown kind at or below 0 degC, not counted as ice: 1" in record.warnings[0]


def test_freezing_rain_as_a_depth():
    [storm] = storms("time,freezing rain (mm),wind (m/s)\n2020-01-01 01:00,2,10\n2020-01-01 02:00,0,10\n")
    assert storm.radial_ice == pytest.approx(jones((2, 10)))


def test_ice_piles_up_until_a_thaw():
    wet, one = "2,10,-1,FZRA", jones((2, 10))
    text = plain((0, wet), (1, "0,3,-5,"), (30, wet), (31, "0,3,2,"), (32, wet), (300, wet))
    assert [each.ice_on_wire / one for each in storms(text)] == pytest.approx([1, 2, 1, 1])
    assert [each.radial_ice / one for each in storms(text, gap=48 * 3600)] == pytest.approx([2, 1, 1])


def test_a_plain_table_of_ten_minute_amounts_is_summed():
    [storm] = storms(plain(*((at, "0.5,10,-1,FZRA") for at in range(1, 13)), minutes=10))
    assert storm.radial_ice == pytest.approx(jones((3, 10), (3, 10)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (written("plain").replace(" (mph)", ""), "'Wind speed' has no unit"),
        (written("plain").replace("(mph)", "(kg)"), "'kg' is not a unit for it"),
        (plain((0, "2,10,-1,FZRA"), (24, "2,10,-1,FZRA")), "a row every 24 hours"),
        (plain((0, "2,10,-1,"), (1, "2,10,-1,")), "no row says of what kind"),
        (plain((0, "2,10,-1,66")), "row 2, column weather: 66 means different"),
        (ASOS.replace("0.20", "O.2"), "row 6, column p01i: 'O.2' is not a number"),
        (ASOS.replace("0.20", "0,20"), "row 6: 8 cells stand under 7 headers"),
        (ASOS.replace("2019-12-17", "01/02/2019"), r"weather.csv, row 2, column valid: .* day or the month first"),
        (ASOS.replace("12-17 06", "12-37 06"), "row 6, column valid: .* is not a date"),
        ("a,b\n1,2\n", "not an hourly weather record"),
    ],
)
def test_bad_records_get_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_weather(write(text))


@pytest.mark.parametrize(
    "cell",
    [
        *("2019-12-17T18:00:00Z", "17/12/2019 18:00", "12/17/19 6:00 PM", "17.12.2019 18:00", "201912171800"),
        *("17-Dec-2019 18:00", "December 17 2019 6 pm", "17 déc. 2019 18h00", "43816.75", "2019/12/17 17:59:59"),
    ],
)
def test_spellings_of_a_date(cell):
    assert read_table(write(f"time,x\n{cell},1\n"), ["time"]).times("time")[0] == np.datetime64("2019-12-17T18:00")


def test_day_and_month_are_settled_by_the_run_of_days_or_by_the_user():
    table = read_table(write("time,x\n03/02/2020 23:00,1\n04/02/2020 00:00,2\n"))
    times, [note] = table.times("time")
    assert (str(times[1]), "day first" in note) == ("2020-02-04T00:00", True)
    assert str(table.times("time", order="mdy")[0][1]) == "2020-04-02T00:00"


def test_return_periods_agree_with_scipy_and_leave_out_a_poor_season():
    record = read_weather(write(plain((0, "0,5,-1,fog"))))
    end = np.arange("2000-07-01", "2013-07-01", 60, dtype="datetime64[m]")
    depths, wet = np.random.default_rng(2).gumbel(8, 2, 13), 4500 + 8766 * np.arange(13)
    columns = {name: np.resize(values, len(end)) for name, values in vars(record.hours).items()} | {"end": end}
    columns["freezing"][wet], columns["amount"][wet] = True, depths / 1000
    columns["observed"][3000:4400] = False
    results = survey(replace(record, hours=replace(record.hours, **columns)), "", None, 900, 86400)
    [row] = results.tables["return_periods"].where(return_period=50).rows()
    expected = stats.gumbel_r(*stats.gumbel_r.fit([1000 * jones((depth, 5)) for depth in depths[1:]])).isf(1 / 50)
    assert row["lower"] < row["radial_ice"] == pytest.approx(expected / 1000, rel=1e-4)
    assert row["radial_ice"] < row["upper"]
    assert "start in 2000 are too poorly observed" in " ".join(results.warnings)
