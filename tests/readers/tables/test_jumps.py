"""Downloads pasted below each other without the second header, and what only looks like that."""

import numpy as np
import pandas as pd
import pytest
from reader_samples import (
    DENMARK,
    HOURS,
    LOAD_KW,
    SITE,
    demand_from,
    greensboro,
    load_table,
    saved,
    weather_from,
)

from solvarme.base.errors import InputError
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.prices import Money
from solvarme.readers.settings import DemandFile, Series

LATER = np.arange(8760) >= 6552
AT_THE_SEAM = r"data.csv:6554: .*file: \[a.csv, b.csv\]"


def spot_eur(seed=1):
    """Prices with cheap and dear days, and with hours at 0 and below."""
    random = np.random.default_rng(seed)
    days = np.interp(np.arange(8760), np.arange(365) * 24, random.gamma(5, 16, 365))
    return np.round(days + 25 * np.sin(np.arange(8760) * np.pi / 6) + random.normal(0, 8, 8760), 2)


def prices_from(folder, table):
    series = Series(file=saved(folder, table), column=2, unit="EUR/MWh")
    return read_series(series, DemandFile(), DENMARK, "spot", Money("EUR", {})).values * 1000


@pytest.mark.parametrize("rate", [7.46, 1.15])
def test_two_currencies_that_trade_places_are_refused(tmp_path, rate):
    eur, other = spot_eur(), np.round(spot_eur() * rate, 2)
    table = pd.DataFrame(
        {"a": np.where(LATER, other, eur), "b": np.where(LATER, eur, other)}, HOURS
    )
    with pytest.raises(InputError, match=r"data.csv:6554: a and b trade places"):
        prices_from(tmp_path, table)


@pytest.mark.parametrize("factor", [7.46, 1 / 7.46, 11.2, 7.46e-3, 1e-3])
def test_a_price_that_changes_its_unit_is_refused(tmp_path, factor):
    with pytest.raises(InputError, match=AT_THE_SEAM):
        prices_from(
            tmp_path, load_table(values=spot_eur() * np.where(LATER, factor, 1), header="p")
        )


@pytest.mark.parametrize(
    "factors",
    [
        np.where((HOURS.month == 12) & (HOURS.day == 12), 1000, 1),
        np.where(HOURS.isocalendar().week == 7, 100, 1),
        np.where(HOURS.month == 8, 8, 1),
        np.where(HOURS.month.isin([6, 7]), 0.1, 1),
        np.where(LATER, 2.5, 1),
        np.geomspace(1, 20, 8760),
    ],
)
def test_spikes_and_seasons_are_read(tmp_path, factors):
    prices = spot_eur() * factors
    np.testing.assert_allclose(prices_from(tmp_path, load_table(values=prices, header="p")), prices)


def test_a_tax_may_fall_by_any_factor(tmp_path):
    tax = np.where(LATER, 1.07, 96.5)
    np.testing.assert_allclose(prices_from(tmp_path, load_table(values=tax, header="p")), tax)


def test_a_load_that_goes_from_kw_to_mw_is_refused(tmp_path):
    with pytest.raises(InputError, match=AT_THE_SEAM):
        demand_from(tmp_path, load_table(values=LOAD_KW * np.where(LATER, 1e-3, 1)))


def test_a_smaller_factor_counts_where_the_step_changes(tmp_path):
    hours = load_table(header="heat (kWh)")
    quarters = hours[LATER].resample("15min").ffill()
    assert not demand_from(tmp_path, pd.concat([hours[~LATER], quarters / 4])).warnings[1:]
    with pytest.raises(InputError, match=AT_THE_SEAM):
        demand_from(tmp_path, pd.concat([hours[~LATER], quarters]))


def test_a_load_that_trades_places_with_a_temperature_is_refused(tmp_path):
    table = load_table(values=LOAD_KW / 1000, header="heat (MW)").assign(supply=75.5)
    table.iloc[6552:] = table.iloc[6552:, ::-1].to_numpy()
    with pytest.raises(InputError, match=AT_THE_SEAM):
        demand_from(tmp_path, table)


def test_radiation_that_goes_from_w_to_kw_is_refused(tmp_path):
    year = greensboro()
    year.iloc[6564:, :3] /= 1000
    with pytest.raises(InputError, match=r"data.csv:656\d: .* times smaller"):
        weather_from(tmp_path, year, **SITE)


def test_weeks_without_direct_sun_are_read(tmp_path):
    year = greensboro()
    dni = next(name for name in year if "dni" in name.lower())
    clear_w_m2 = year[dni].to_numpy(float)
    year[dni] = np.where(np.arange(len(year)) < 24 * 21, clear_w_m2 / 1000, clear_w_m2)
    read = weather_from(tmp_path, year, **SITE).year
    assert read.dni_w_m2.sum() == pytest.approx(year[dni].sum(), rel=0.01)


def test_a_dear_spell_at_the_end_of_a_file_is_read_with_a_warning(tmp_path):
    prices = (spot_eur() + 60) * np.where(np.arange(8760) > 8760 - 24 * 15, 6, 1)
    series = Series(
        file=saved(tmp_path, load_table(values=prices, header="p")), column=2, unit="EUR/MWh"
    )
    read = read_series(series, DemandFile(), DENMARK, "spot", Money("EUR", {}))
    np.testing.assert_allclose(read.values * 1000, prices)
    assert [it.code for it in read.notices] == ["sudden_change"]


def test_a_meter_on_standby_in_summer_is_read(tmp_path):
    load_kw = LOAD_KW * np.where(HOURS.month.isin([6, 7, 8]), 1e-3, 1)
    read = demand_from(tmp_path, load_table(values=load_kw))
    assert read.power_w.sum() == pytest.approx(1000 * load_kw.sum(), rel=1e-3)


@pytest.mark.parametrize(("factor", "codes"), [(1, []), (7.46, ["file_jumps"])])
def test_a_listed_file_in_another_unit_gets_a_warning(tmp_path, factor, codes):
    table = load_table(values=spot_eur() * np.where(LATER, factor, 1), header="p")
    files = [str(tmp_path / name) for name in ("a.csv", "b.csv")]
    for file, rows in zip(files, (~LATER, LATER), strict=True):
        table[rows].to_csv(file)
    read = read_series(
        Series(file=files, column=2, unit="EUR/MWh"),
        DemandFile(),
        DENMARK,
        "spot",
        Money("EUR", {}),
    )
    assert [it.code for it in read.notices] == codes


def test_an_endless_number_in_another_column_is_passed_over(tmp_path):
    table = load_table(values=spot_eur(), header="p").assign(q="1e999", r="1e999")
    np.testing.assert_allclose(prices_from(tmp_path, table), spot_eur())
