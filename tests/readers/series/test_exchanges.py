"""Spot prices as people download them."""

import numpy as np
import pytest
from price_samples import (
    EUR_MWH,
    awattar,
    energinet,
    energinet_json,
    entsoe,
    entsoe_german,
    entsoe_older,
    epex,
    json_columns,
    nord_pool,
    nord_pool_page,
    smard,
    smard_english,
    text_and_page,
)
from reader_samples import DENMARK, saved

from solvarme.base.errors import InputError
from solvarme.model.year import resample
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.prices import Money, price_unit
from solvarme.readers.settings import DemandFile, Series

DKK = Money("DKK", {"EUR": 7.5})


def read(folder, rows, **settings):
    series = Series(file=saved(folder, "\r\n".join(rows)), **settings)
    return read_series(series, DemandFile(), DENMARK, "spot", DKK)


DK1_ROWS = {"where": {"PriceArea": "DK1"}}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("layout", "minutes", "settings"),
    [
        (entsoe, 60, {}),
        (entsoe, 15, {}),
        (entsoe_older, 60, {}),
        (energinet, 60, DK1_ROWS),
        (energinet, 15, DK1_ROWS | {"column": "DayAheadPriceEUR"}),
        (energinet_json, 60, DK1_ROWS),
        (nord_pool, 15, {"column": "DK1 Price (EUR)"}),
        (nord_pool_page, 60, {"column": "DK1"}),
        (smard, 60, {}),
        (smard, 15, {"column": "Dänemark 1"}),
        (smard_english, 60, {"column": "Germany/Luxembourg"}),
        (entsoe_german, 60, {}),
        (entsoe_german, 60, {"where": {"Sequence": 1}}),
        (awattar, 60, {}),
        (json_columns, 60, {}),
        (epex, 60, {}),
        (epex, 15, {}),
        (text_and_page, 60, {"column": "DK1"}),
    ],
)
def test_a_download_is_read_unedited(tmp_path, layout, minutes, settings):
    loaded = read(tmp_path, layout(minutes), **settings)
    np.testing.assert_allclose(resample(loaded.values, 60), EUR_MWH * 7.5e-3, atol=1e-9)
    assert not loaded.warnings


@pytest.mark.parametrize(
    ("layout", "settings", "advice"),
    [
        (energinet, {}, r"spot\.where to \{PriceArea: DK1\} or \{PriceArea: DK2\}"),
        (energinet, {"where": {"PriceArea": "SE3"}}, "DK1"),
        (nord_pool, {}, r"spot\.column to one of .*DK1"),
    ],
)
def test_the_area_is_asked_for(tmp_path, layout, settings, advice):
    with pytest.raises(InputError, match=advice):
        read(tmp_path, layout(60), **settings)


@pytest.mark.parametrize("mark", ["n/e", "N/A", "-", ""])
def test_an_exchanges_mark_for_no_value_is_a_gap(tmp_path, mark):
    rows = list(entsoe(60))
    rows[101] = f'{rows[101].rpartition(",")[0]},"{mark}"'
    loaded = read(tmp_path, rows)
    assert loaded.values[100] == pytest.approx((EUR_MWH[99] + EUR_MWH[101]) / 2 * 7.5e-3)
    assert len(loaded.warnings) == 1


def test_hours_that_become_quarter_hours_within_the_year(tmp_path):
    hours, quarters = list(entsoe(60)), list(entsoe(15))
    loaded = read(tmp_path, hours[: 1 + 6500] + quarters[1 + 4 * 6500 :])
    np.testing.assert_allclose(resample(loaded.values, 60), EUR_MWH * 7.5e-3, atol=1e-9)


@pytest.mark.slow
def test_the_auction_that_was_read_is_named_and_the_other_can_be_chosen(tmp_path):
    assert "the rows with Sequence 1" in read(tmp_path, entsoe_german(60)).description
    second = read(tmp_path, entsoe_german(60), where={"Sequence": 2})
    np.testing.assert_allclose(second.values, 9.5 * 7.5e-3)


def test_a_named_column_beside_the_hours_is_read_as_it_stands(tmp_path):
    loaded = read(tmp_path, epex(60), column="Baseload", unit="EUR/MWh")
    np.testing.assert_allclose(loaded.values, 50.5 * 7.5e-3)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("HubIndexEUR_MWh", "EUR/MWh"),
        ("hubindexeur_mwh", "EUR/MWh"),
        ("SpotEURMWh", "EUR/MWh"),
        ("DK1EUR_MWh", "EUR/MWh"),
        ("priceEurPerMwh", "EUR/MWh"),
        ("GasSEKperkWh", "SEK/kWh"),
        ("TarifØre_kWh", "øre/kWh"),
        ("ArbeitspreisCt/kWh", "ct/kWh"),
        ("Valeur/MWh", "DKK/MWh"),
        ("Cost [kEUR/MWh]", "a unit of its own"),
    ],
)
def test_a_price_unit_may_be_joined_to_its_name(header, unit):
    assert price_unit(header, DKK).name == unit
