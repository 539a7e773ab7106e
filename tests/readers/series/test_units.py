"""Every series takes its unit from its header or from `unit`, and gets its key's range."""

import numpy as np
import pytest
from reader_samples import DENMARK, HOURS, LOAD_KW, assert_warned, load_table, saved

import solvarme
from solvarme.base.errors import InputError
from solvarme.readers.series.columns import read_series
from solvarme.readers.series.prices import Money
from solvarme.readers.series.quantities import EMISSION, HEAT, WATER
from solvarme.readers.settings import DemandFile, Series

DKK = Money("DKK", {"EUR": 7.5})
SHAPE = LOAD_KW / 5000
BACKUP = "economics.backup_price_per_kwh"


def read(folder, header, values, holds, **settings):
    file = saved(folder, load_table(HOURS, values, header))
    return read_series(
        Series(file=file, **{"column": 2} | settings), DemandFile(), DENMARK, "key", holds
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("holds", "header", "factor", "offset"),
    [
        (HEAT, "surplus [kW]", 1e-3, 0),
        (HEAT, "surplus (GJ)", 1 / 3.6, 0),
        (HEAT, "surplus", 1, 0),
        (WATER, "return [K]", 1, -273.15),
        (WATER, "return (°F)", 5 / 9, -160 / 9),
        (EMISSION, "CO2 [g/kWh]", 1e-3, 0),
        (EMISSION, "factor (kg CO2/GJ)", 0.0036, 0),
        (EMISSION, "t/MWh", 1, 0),
        (DKK, "gas [DKK/MWh]", 1e-3, 0),
        (DKK, "gas [kr./GJ]", 0.0036, 0),
        (DKK, "pris (øre/kWh)", 0.01, 0),
        (DKK, "price [EUR/MWh]", 7.5e-3, 0),
        (DKK, "Preis in ct/kWh", 0.075, 0),
        (DKK, "price_eur_per_kwh", 7.5, 0),
        (DKK, "price", 1, 0),
        (DKK, "gas/kWh", 1, 0),
        (DKK, "DKK excl. VAT/MWh", 1e-3, 0),
        (DKK, "pris [Dkr/kWh]", 1, 0),
        (DKK, "[cEUR/kWh]", 0.075, 0),
        (DKK, "price per MWh", 1e-3, 0),
        (Money("CAD", {}), "gas [$/GJ]", 0.0036, 0),
        (Money("INR", {}), "gas [INR/MWh]", 1e-3, 0),
        (Money("SEK", {}), "el [öre/kWh]", 0.01, 0),
        (HEAT, "Overskud/kW", 1e-3, 0),
        (HEAT, "wasteKW", 1e-3, 0),
        (HEAT, "waste [kilowatt]", 1e-3, 0),
        (HEAT, "waste in W", 1e-6, 0),
        (HEAT, "waste heat, line J", 1, 0),
        (WATER, "return [0.1 °C]", 0.1, 0),
        (Money("EUR", {"DKK": 1 / 7.5}), "pris (DKK/MWh)", 1 / 7500, 0),
    ],
)
def test_a_header_gives_the_unit(tmp_path, holds, header, factor, offset):
    loaded = read(tmp_path, header, 300 + SHAPE, holds)
    np.testing.assert_allclose(loaded.values, (300 + SHAPE) * factor + offset)
    assert not loaded.warnings


def test_a_given_unit_wins_and_a_header_that_differs_is_told(tmp_path):
    plain = read(tmp_path, "gas", SHAPE, DKK, unit="EUR/MWh")
    np.testing.assert_allclose(plain.values, SHAPE * 7.5e-3)
    assert not plain.warnings
    other = read(tmp_path, "surplus [MW]", SHAPE, HEAT, unit="kW")
    np.testing.assert_allclose(other.values, SHAPE / 1000)
    assert len(other.warnings) == 1


def test_an_unknown_currency_asks_for_its_rate(tmp_path):
    with pytest.raises(InputError, match=r"set key\.exchange_rate to what one SEK is worth in DKK"):
        read(tmp_path, "SE3 [SEK/MWh]", SHAPE, DKK)
    loaded = read(tmp_path, "SE3 [SEK/MWh]", SHAPE, DKK, exchange_rate=0.65)
    np.testing.assert_allclose(loaded.values, SHAPE * 0.65e-3)


@pytest.mark.parametrize(("holds", "header"), [(HEAT, "x [EUR/MWh]"), (WATER, "x [kW]")])
def test_a_column_of_another_quantity_is_refused(tmp_path, holds, header):
    with pytest.raises(InputError, match="which is no"):
        read(tmp_path, header, SHAPE, holds, column=header)


@pytest.mark.parametrize(("holds", "wrong"), [(WATER, -3276.8), (WATER, 850), (HEAT, -2)])
def test_what_the_key_would_refuse_is_a_gap(tmp_path, holds, wrong):
    values = np.full(8760, 40.0)
    values[1000:1048] = wrong
    loaded = read(tmp_path, "value", values, holds)
    np.testing.assert_allclose(loaded.values, 40)
    assert_warned(loaded, f"{wrong:g}", "missing for 48 hours")


def test_kelvin_without_a_unit_is_refused(tmp_path):
    with pytest.raises(InputError, match="outside 0 to 250 °C"):
        read(tmp_path, "return", 313 + SHAPE, WATER)


def priced(folder, header, values, **settings):
    series = {"file": saved(folder, load_table(HOURS, values, header)), "column": 2}
    settings = {f"economics.{name}": value for name, value in settings.items()}
    return solvarme.load_scenario("taars", {BACKUP: series, "precision": "double", **settings})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "per_kwh", "scale", "worth", "by_hand"),
    [
        ("gas [DKK/MWh]", 1000, 1, 1, False),
        ("gas [DKK/MWh]", 1000, 1.2, 1.2, False),
        ("gas [DKK/MWh]", 1000, 0.001, 1, True),
        ("gas [DKK/MWh]", 1000, 0.0013, 1.3, True),
        ("gas [EUR/kWh]", 1 / 7.46, 7.46, 1, True),
        ("gas [EUR/MWh]", 1000 / 7.46, 0.00746, 1, True),
        ("gas [EUR/Nm3]", 1 / 0.678, 0.678, 1, True),
        ("gas [SEK/MWh]", 1000 / 0.65, 0.00065, 1, True),
    ],
)
def test_a_price_is_converted_once(tmp_path, header, per_kwh, scale, worth, by_hand):
    plain = solvarme.simulate(priced(tmp_path, "gas", SHAPE * worth))
    found = solvarme.simulate(priced(tmp_path, header, SHAPE * per_kwh, backup_price_scale=scale))
    assert found.metrics["npv"] == pytest.approx(plain.metrics["npv"], rel=1e-6)
    assert any("is not converted" in it for it in found.warnings) == by_hand


def test_the_decision_holds_while_the_scale_varies(tmp_path):
    scenario = priced(tmp_path, "gas [DKK/MWh]", SHAPE * 1000, backup_price_scale=0.001)
    scales = {"economics.backup_price_scale": [0.001, 0.5, 1.0]}
    npv = np.array(solvarme.evaluate(scenario, scales)["npv"])
    assert (npv[2] - npv[0]) / (npv[1] - npv[0]) == pytest.approx(0.999 / 0.499)


def test_the_results_say_what_was_read(tmp_path):
    result = solvarme.simulate(priced(tmp_path, "gas [EUR/MWh]", SHAPE * 50))
    said = result.inputs["series"][BACKUP]
    for part in (
        "data.csv",
        "gas [EUR/MWh] in EUR/MWh",
        "DKK for one EUR",
        "year 2021",
        "stamped in",
    ):
        assert part in said


@pytest.mark.parametrize(
    "unit",
    ["Kč/MWh", "US$/MWh", "Fr./MWh", "NOK øre/kWh", "öre/kWh", "TDKK/MWh", "1000 kr/MWh", "kr/m3"],
)
def test_money_that_cannot_be_converted_is_asked_about(tmp_path, unit):
    with pytest.raises(InputError, match="exchange_rate"):
        read(tmp_path, f"gas [{unit}]", SHAPE, DKK)
    with pytest.raises(InputError, match=r"exchange_rate|key\.unit"):
        read(tmp_path, "gas", SHAPE, DKK, unit=unit)


@pytest.mark.parametrize(
    ("holds", "header"), [(HEAT, "x [MMBtu/h]"), (HEAT, "x [1000 kWh]"), (EMISSION, "x [kg/m3]")]
)
def test_an_unknown_unit_is_told(tmp_path, holds, header):
    loaded = read(tmp_path, header, SHAPE, holds)
    np.testing.assert_allclose(loaded.values, SHAPE)
    assert_warned(loaded, "may name another unit")


def test_a_sensors_accuracy_is_no_unit(tmp_path):
    np.testing.assert_allclose(
        read(tmp_path, "return (±0.1 °C)", 40 + SHAPE, WATER).values, 40 + SHAPE
    )


@pytest.mark.parametrize(
    ("title", "header", "factor", "warned"),
    [
        ("All prices in EUR", "price per MWh", 7.5e-3, False),
        ("Unit: EUR/MWh", "price", 7.5e-3, False),
        ("# converted from prices in EUR/MWh", "price", 1, True),
    ],
)
def test_only_a_title_that_is_a_unit_converts(tmp_path, title, header, factor, warned):
    file = saved(tmp_path, f"{title}\n" + load_table(HOURS, SHAPE, header).to_csv())
    loaded = read_series(Series(file=file, column=2), DemandFile(), DENMARK, "key", DKK)
    np.testing.assert_allclose(loaded.values, SHAPE * factor)
    assert len(loaded.warnings) == warned


def test_a_column_of_currencies(tmp_path):
    def read_as(header, code):
        file = saved(tmp_path, load_table(HOURS, SHAPE, header).assign(Currency=code))
        return read_series(Series(file=file), DemandFile(), DENMARK, "key", DKK)

    np.testing.assert_allclose(read_as("Price [Currency/MWh]", "EUR").values, SHAPE * 7.5e-3)
    with pytest.raises(InputError, match=r"key\.unit"):
        read_as("Price [EUR/MWh]", "PLN")


@pytest.mark.parametrize(
    ("holds", "header", "column"),
    [
        (DKK, "air temperature", None),
        (HEAT, "Elforbrug [MW]", None),
        (DKK, "DK1 to DK2 flow", "DK1"),
    ],
)
def test_a_column_is_not_guessed(tmp_path, holds, header, column):
    with pytest.raises(InputError, match=r"key\.column"):
        read(tmp_path, header, SHAPE, holds, column=column)


def test_a_scale_that_only_the_study_or_the_caller_gives(tmp_path):
    npv = solvarme.simulate(priced(tmp_path, "gas", SHAPE)).metrics["npv"]
    scenario, scale = (
        priced(tmp_path, "gas [DKK/MWh]", SHAPE * 1000),
        "economics.backup_price_scale",
    )
    study = {"variables": {"s": {"path": scale, "values": [0.0008, 0.001]}}}
    found = [
        solvarme.simulate(solvarme.load_scenario(scenario, {scale: 0.001})).metrics["npv"],
        solvarme.evaluate(scenario, {scale: [0.001, 0.002]})["npv"][0],
        solvarme.run_study(
            study | {"objectives": {"npv": "max"}}, scenario=scenario, out=False
        ).best["npv"][0],
    ]
    assert found == pytest.approx([npv] * 3)
