"""Spot prices in the layouts of those who publish them. The numbers are made up."""

import json

import numpy as np
import pandas as pd
from reader_samples import LOAD_KW

EUR_MWH = np.round(LOAD_KW / 20 - 40, 2)


def steps(minutes=60):
    """Each step's start and end on the Danish clock, and its price."""
    count = 60 // minutes
    edges = pd.date_range(
        "2021-01-01", periods=8760 * count + 1, freq=f"{minutes}min", tz="Europe/Copenhagen"
    ).to_pydatetime()
    return zip(edges[:-1], edges[1:], EUR_MWH.repeat(count).tolist(), strict=True)


def comma(price):
    return f"{price:.4f}".replace(".", ",")


def utc(moment):
    return moment.replace(tzinfo=None) - moment.utcoffset()


def entsoe(minutes):
    def stamp(moment, marked):
        return f"{moment:%d/%m/%Y %H:%M:%S}" + (f" ({moment:%Z})" if marked else "")

    yield '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)"'
    for start, end, price in steps(minutes):
        marked = f"{start:%m%d}" in ("0328", "1031") and start.hour < 4
        yield f'"{stamp(start, marked)} - {stamp(end, marked)}","BZN|DK1","Without","{price}"'


def entsoe_older(minutes):
    yield '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DK1"'
    for start, _, price in steps(minutes):
        start = start.replace(tzinfo=None)
        if f"{start:%m%d%H%M}" == "03280300":  # the hour that is left out has an empty row
            yield '"28.03.2021 02:00 - 28.03.2021 03:00","",""'
        end = start + pd.Timedelta(minutes=minutes)
        yield f'"{start:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M}","{price}","EUR"'


def energinet(minutes):
    time, name = ("Hour", "SpotPrice") if minutes == 60 else ("Time", "DayAheadPrice")
    # The data set of quarter hours has its currencies the other way round.
    rates = {"DKK": 7.5, "EUR": 1} if minutes == 60 else {"EUR": 1, "DKK": 7.5}
    yield f"{time}UTC;{time}DK;PriceArea;" + ";".join(name + code for code in rates)
    for start, _, price in reversed(list(steps(minutes))):
        for area, it in (("DK1", price), ("DK2", price + 9)):
            times = f"{utc(start):%Y-%m-%d %H:%M};{start:%Y-%m-%d %H:%M}"
            yield f"{times};{area};" + ";".join(comma(it * rate) for rate in rates.values())


def energinet_json(minutes):
    records = [
        {"HourUTC": utc(start).isoformat(), "PriceArea": area, "SpotPriceEUR": price + more}
        for start, _, price in steps(minutes)
        for area, more in (("DK1", 0), ("DK2", 9))
    ]
    yield json.dumps({"total": len(records), "dataset": "Elspotprices", "records": records})


def nord_pool(minutes):
    yield "Delivery Start (CET);Delivery End (CET);DK1 Price (EUR);DK2 Price (EUR)"
    for start, end, price in steps(minutes):
        yield f"{start:%d.%m.%Y %H:%M:%S};{end:%d.%m.%Y %H:%M:%S};{price};{price + 9}"


def nord_pool_page(minutes):
    yield '<html><body><table><tr><td colspan="4">Elspot Prices in EUR/MWh</td></tr>'
    yield "<tr><td></td><td>Hours</td><td>DK1</td><td>DK2</td></tr>"
    for start, _, price in steps(minutes):
        hours = f"{start.hour:02}&nbsp;-&nbsp;{(start.hour + 1) % 24:02}"
        cells = (f"{start:%d-%m-%Y}", hours, comma(price), comma(price + 9))
        yield "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
    yield "</table></body></html>"


def smard(minutes):
    yield "\ufeffDatum von;Datum bis;Dänemark 1 [€/MWh] Originalauflösungen;Polen [€/MWh]"
    for start, end, price in steps(minutes):
        yield f"{start:%d.%m.%Y %H:%M};{end:%d.%m.%Y %H:%M};{comma(price)};-"


def smard_english(minutes):
    names = (f"{area} [€/MWh] Original resolutions" for area in ("Germany/Luxembourg", "Poland"))
    yield "Start date;End date;" + ";".join(names)
    for start, end, price in steps(minutes):
        yield f"{start:%b %d, %Y %I:%M %p};{end:%b %d, %Y %I:%M %p};{price};{price + 9}"


def entsoe_german(minutes):
    header, *rows = entsoe(minutes)
    yield header
    for row in rows:
        yield row.replace("Without", "Sequence Sequence 2").rpartition(",")[0] + ',"9.5"'
        yield row.replace("Without", "Sequence Sequence 1")


def awattar(minutes):
    records = [
        {
            "end_timestamp": int(end.timestamp() * 1000),
            "start_timestamp": int(start.timestamp() * 1000),
            "marketprice": price,
            "unit": "Eur/MWh",
        }
        for start, end, price in steps(minutes)
    ]
    yield json.dumps({"object": "list", "data": records}, indent=2)


def json_columns(minutes):
    starts, _, prices = zip(*steps(minutes), strict=True)
    seconds = [int(start.timestamp()) for start in starts]
    yield json.dumps({"unix_seconds": seconds, "price": prices, "unit": "EUR / MWh"})


def epex(minutes):
    """A row for each day, the newest first. Hour 3B is the one that comes twice in autumn."""
    quarters = [""] if minutes == 60 else [" Q1", " Q2", " Q3", " Q4"]
    names = [f"Hour {h}{q}" for h in (1, 2, "3A", "3B", *range(4, 25)) for q in quarters]
    days = {}
    for start, _, price in steps(minutes):
        hour = start.hour + 1 if start.hour != 2 else "3B" if start.fold else "3A"
        name = f"Hour {hour}{quarters[start.minute // 15]}"
        days.setdefault(f"{start:%d/%m/%Y}", {})[name] = price
    yield "# Auction prices - EUR/MWh"
    yield ",".join(["Delivery day", *names, "Baseload"])
    for day, prices in reversed(days.items()):
        yield ",".join([day, *(str(prices.get(name, "")) for name in names), "50.5"])


def text_and_page(minutes):
    yield "Times are local"
    yield from nord_pool_page(minutes)
