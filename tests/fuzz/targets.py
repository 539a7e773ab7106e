"""Each parser, with sound samples for it. A target damages one and reads it, in a given folder."""

import io
import json
from contextlib import chdir
from functools import cache, partial

import numpy as np
import pandas as pd
import price_samples as prices
import pvlib
import reader_samples as samples
from field_logs import ideal_angles, plate_log
from fuzz.damage import damaged_file, damaged_text
from genopt_projects import PATTERN, SWARM, TWO, command_file, write_project
from reader_samples import DENMARK, HOURS, LOAD_KW, SITE, lines, load_table
from users_files import ROOT

import solvarme
from solvarme.base.config.yaml_files import parse_value
from solvarme.model.climate.load import spread_totals
from solvarme.readers.logs.angle_log import AngleLogFile, read_angle_log
from solvarme.readers.logs.field_log import FieldLogFile, read_field_log
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.demand import read_demand
from solvarme.readers.series.prices import Money
from solvarme.readers.settings import DemandFile, Series, WeatherFile
from solvarme.readers.time.zones import Location
from solvarme.readers.weather.reading import read_weather
from solvarme.studies.external.from_genopt import convert
from solvarme.studies.file.reading import study_from
from solvarme.study import bind, load_plan

STAMPS = (
    "%Y-%m-%dT%H:%M:%S+01:00",
    "%d.%m.%Y;%H:%M",
    "%m/%d/%y %I:%M %p",
    "%Y%m%d%H",
    "%d %b %Y %H",
)
EXPRESSIONS = ("net_lcoh * 2 - max(npv, 0) / 1e6", "0.1 <= solar_fraction <= sqrt(abs(-0.3)) ** 2")
SETTINGS = (
    "fields.flat.area_m2=5000",
    "fields.flat.collector.iam={b0: 0.1}",
    "network.supply_c={air_c: [-10, 15], water_c: [90, 70]}",
    "weather.monthly.air_c.3=4.5",
    "network.demand.file=[a.csv, {file: b.csv, unit: MW}]",
    "economics.backup_price_per_kwh=[1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]",
)
PARAMETERS = """
  Parameter { Name = x3; Ini = 1; Values = "a, b, 3"; }
  Function { Name = y; Function = "add(%x1%, multiply(-%x2%, 2))"; }"""


def _written(random, folder, choices):
    sample = random.choice(choices)
    raw = sample if isinstance(sample, bytes) else sample.encode()
    (folder / "data").write_bytes(damaged_file(random, raw))
    return str(folder / "data")


def _finite(*series):
    assert all(np.isfinite(values).all() for values in series)


@cache
def _demands():
    days, book = load_table(header="MWh").resample("D").sum(), io.BytesIO()
    days.to_excel(book)
    danish = load_table(header="Varme [kW]").to_csv(sep=";", decimal=",", date_format="%d-%m-%Y %H")
    months = days.resample("MS").sum().to_csv(date_format="%B %Y")
    two_rows = "Date,East,West,Total\n,MWh,MWh,MWh\n" + days.assign(b=days, all=days * 2).to_csv(
        header=False
    )
    return [load_table().to_csv(), danish, months, two_rows, book.getvalue()]


def _listed(random, folder, texts):
    """A list of files with these texts in any order, of which one is damaged."""
    first, *rest = random.sample(texts, len(texts))
    sound = [samples.saved(folder, text, f"sound{number}") for number, text in enumerate(rest)]
    return random.sample([_written(random, folder, [first]), *sound], len(texts))


def _read_demand(file):
    spread = partial(spread_totals, air_c=DENMARK.air_c, base_c=17, constant_share=0.3)
    _finite(read_demand(DemandFile(file=file), DENMARK, spread).power_w)


def tables(random, folder):
    _read_demand(_written(random, folder, _demands()))


@cache
def _stamped():
    numbers = [44197 + np.arange(8760) / 24, HOURS.as_unit("s").astype(int), np.arange(8760) + 1]
    columns = [*map(HOURS.strftime, STAMPS), *numbers]
    return [
        "\n".join(
            [
                "time;kW" if ";" not in str(it[0]) else "date;time;kW",
                *map("{};{}".format, it, LOAD_KW),
            ]
        )
        for it in columns
    ]


def stamps(random, folder):
    _read_demand(_written(random, folder, _stamped()))


@cache
def _prices():
    plain = (prices.entsoe, prices.entsoe_older, prices.smard)
    chosen = {layout: {} for layout in plain} | {prices.nord_pool_page: {"column": "DK1"}}
    for layout in (prices.energinet, prices.energinet_json):
        chosen[layout] = {"where": {"PriceArea": "DK1"}}
    return [("\n".join(layout(60)), settings) for layout, settings in chosen.items()]


def spot_prices(random, folder):
    text, settings = random.choice(_prices())
    series = Series(file=_written(random, folder, [text]), **settings)
    _finite(read_series(series, DemandFile(), DENMARK, "key", Money("EUR", {})).values)


def _rhineland():
    sun = pvlib.solarposition.ephemeris(HOURS - pd.Timedelta("30min"), 50.8, 6.05)
    up = np.cos(np.radians(sun["apparent_zenith"].to_numpy())).clip(0)
    return samples.greensboro().assign(ghi=np.round(650 * up), dhi=np.round(250 * up))


@cache
def _weathers():
    dwd = ["Rechtswert : 3731500 Meter", "Hochwert : 2677500 Meter", "MM DD HH t B D", "***"]
    knmi = ["# 901  -79.950  36.100  273.0  Example", "# STN,YYYYMMDD,HH,T,Q"]
    joules = samples.greensboro().eval("ghi = ghi * 3600").assign(temp_air=283.15)
    sam = ["Latitude,Longitude,Time Zone", "36.1,-79.95,-5", "Year,Month,Day,Hour,GHI,DNI,Tdry"]
    return [
        samples.epw(),
        samples.type99(),
        samples.GREENSBORO.read_text(),
        (samples.PVLIB_DATA / "12839.tm2").read_text(),
        json.dumps(samples.pvgis_json()),
        lines(dwd, "{t.month} {t.day} {hour} {air} {ghi} {dhi}", _rhineland()),
        lines(knmi, "901,{t:%Y%m%d},{hour},{air:.0f},{ghi:.0f}", joules / 10_000),
        lines(sam, "{t.year},{t.month},{t.day},{t.hour},{ghi},{dni},{air}"),
        lines(["# Lat, Lon: 36.1, -79.95", "time,ssrd,t2m"], "{t},{ghi:.0f},{air}", joules),
        lines(
            ["# Time zone: UTC-5", "Lat: 36.1", "Lon: -79.95", "time,ghi,dhi,temp_air"],
            "{t},{ghi},{dhi},{air}",
        ),
    ]


def weather(random, folder):
    site = random.choice([{}, {}, SITE])
    year = read_weather(WeatherFile(file=_written(random, folder, _weathers()), **site)).year
    _finite(year.ghi_w_m2, year.dni_w_m2, year.dhi_w_m2, year.air_c, year.latitude_deg)


@cache
def _several():
    load, year, hours = load_table(), samples.greensboro(), HOURS.strftime("%Y%m%d%H")
    days = load_table(header="kWh")[4008:].resample("D").sum()
    gas = load_table(pd.bdate_range("2021-01-01", "2021-12-31"), 35.0, "EUR/MWh")
    quarters = pd.date_range(HOURS[8000], periods=3040, freq="15min")
    dashes = load_table(quarters, np.tile([80, np.nan, np.nan, np.nan], 760), "EUR/MWh")
    dwd = [
        pd.DataFrame({"MESS_DATUM": hours, name: np.roll(values, 5)}).to_csv(sep=";", index=False)
        for name, values in (("FG_LBERG", year["ghi"] * 0.36), ("TT_TU", year["temp_air"]))
    ]
    return {
        "demand": [[load[:4100], load[4000:]], [load[:4008], days]],
        "price": [
            [gas[:100], gas[100:]],
            [load_table(HOURS[:8000], 70.0, "EUR/MWh"), dashes.to_csv(na_rep="-")],
        ],
        "weather": [[year[:4100], year[4000:]], [year[["ghi"]], year[["temp_air"]]], dwd],
    }


def several_files(random, folder):
    kind, choices = random.choice(list(_several().items()))
    texts = [it if isinstance(it, str) else it.to_csv() for it in random.choice(choices)]
    file = _listed(random, folder, texts)
    if kind == "demand":
        _read_demand(file)
    elif kind == "price":
        _finite(
            read_series(Series(file=file), DemandFile(), DENMARK, "key", Money("EUR", {})).values
        )
    else:
        year = read_weather(WeatherFile(file=file, **SITE)).year
        _finite(year.ghi_w_m2, year.dni_w_m2, year.dhi_w_m2, year.air_c)


@cache
def _logs():
    return plate_log(days=3).to_csv(), pd.DataFrame(ideal_angles(days=3)).to_csv()


def logs(random, folder):
    site, (field, angles) = Location(57.39, 10.11), _logs()
    if random.random() < 0.5:
        read_field_log(FieldLogFile(file=_written(random, folder, [field])), site)
    else:
        read_angle_log(AngleLogFile(file=_written(random, folder, [angles])), site)


def expressions(random, folder):
    key, text = random.choice(list(zip(("objectives", "constraints"), EXPRESSIONS, strict=True)))
    text = damaged_text(random, text)
    (folder / "data").write_text(text, "utf-8")
    load_plan("storage", {key: [text] if key == "constraints" else {text: "min"}})


def dotted_paths(random, folder):
    text = damaged_text(random, random.choice(SETTINGS))
    (folder / "data").write_text(text, "utf-8")
    path, _, value = text.partition("=")
    for name in ("a.csv", "b.csv"):
        (folder / name).touch()
    with chdir(folder):
        solvarme.load_scenario("taars", {path: parse_value(value, "--set", path)})


def yaml_files(random, folder):
    kind, load = random.choice([("scenarios", solvarme.load_scenario), ("studies", load_plan)])
    sample = random.choice(sorted((ROOT / kind).glob("*.yaml")))
    (folder / "data.yaml").write_bytes(damaged_file(random, sample.read_bytes()))
    load(folder / "data.yaml")


def genopt_files(random, folder):
    """Projects are read and checked. Their commands are never run."""
    algorithm = random.choice([PATTERN, "Main = PSOCC; " + SWARM])
    vary = TWO + PARAMETERS * ("PSO" in algorithm)
    template = "%x1% %x2%" + " %x3% %y%" * ("PSO" in algorithm)
    path = write_project(folder, command_file(vary, algorithm), template)
    chosen = folder / random.choice(
        ["opt.ini", "sim.cfg", "command.txt", "command.txt", "template.txt"]
    )
    chosen.write_bytes(damaged_file(random, chosen.read_bytes()))
    bind(study_from(convert(path).document, path, {}), folder)


TARGETS = [tables, stamps, spot_prices, weather, weather, several_files, logs]
TARGETS += [expressions, dotted_paths, yaml_files, genopt_files]
