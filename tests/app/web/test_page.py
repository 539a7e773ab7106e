"""The page in a real browser."""

import zipfile

import price_samples
import pytest
import reader_samples
from served import User, serving

import solvarme

AREA = "[data-slider='fields.plates.area_m2']"
PRICES = "economics.electricity_price_per_kwh"
HTML = "<img src=x onerror=alert(1)><b>%{y}"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    (folder / "mine.yaml").write_text(f"extends: taars\nname: '{HTML}'")
    with serving(folder) as client:
        yield client


@pytest.fixture
def user(server, browser):
    """In a tab of its own. It must meet no error, and ask nothing of another host."""
    first = browser.driver.current_window_handle
    browser.driver.switch_to.new_window("tab")
    one = User(browser, server.address)
    yield one
    hosts, errors = one.hosts(), one.leave()
    browser.driver.close()
    browser.driver.switch_to.window(first)
    assert errors == []
    assert hosts == {f"127.0.0.1:{server.port}"}


def in_explore(user):
    user.click("Start with my own town")
    user.click("Explore")
    return user.metric("npv")


def drag(user, selector, values):
    script = """for (const value of arguments[1]) {
        arguments[0].value = value; arguments[0].dispatchEvent(new Event("input")); }
        arguments[0].dispatchEvent(new Event("change"))"""
    user.browser.run(script, user.find(f"{selector} [type=range]"), list(values))


def npv_with(area_m2):
    return solvarme.evaluate("new-town", {"fields.plates.area_m2": area_m2})["npv"][0]


def test_from_a_towns_files_to_a_download_that_the_command_line_repeats(
    user, cli, tmp_path, monkeypatch
):
    monkeypatch.setattr("solvarme.web.goals._EVALUATIONS", 1500)
    saved = reader_samples.saved
    user.click("Start with my own town")
    user.upload("weather", saved(tmp_path, reader_samples.epw(), "vejr.epw"))
    user.find(".reading", "latitude 36.10°")
    user.upload("network.demand", saved(tmp_path, reader_samples.load_table(), "load.csv"))
    user.find(".reading", f"{reader_samples.LOAD_KW.sum() / 1000:,.0f}")
    user.upload(PRICES, saved(tmp_path, "\n".join(price_samples.energinet(60)), "spot.csv"))
    user.find(".fault", "holds the rows of several areas")
    user.choose(f"[data-path='{PRICES}.where'] select", "{PriceArea: DK1}")
    user.find(".reading:not(.stale)", "spot.csv")

    user.click("Next: my plant")
    user.click("Add boiler")
    user.find("[data-path='producers.boiler.fuel_price_per_kwh'] .fault", "is missing")
    user.fill("producers.boiler.capacity_mw", "1,5")
    user.fill("producers.boiler.fuel_price_per_kwh", "400 DKK/MWh")
    user.click("It is built already", "[data-path='producers.boiler']")
    user.find("[data-path='producers.boiler.existing.capacity_mw']")
    user.find("#drawing", "1.5")

    user.click("Next: explore")
    user.wait(lambda: user.keys()["producers"]["boiler"].get("existing"))
    first = user.metric("npv")
    user.click("Pin to compare")
    user.find("#to-pin")
    drag(user, AREA, [3000])
    user.wait(lambda: user.metric("npv") != first)
    user.find(f"{AREA} .pin", "8,000")
    user.find(f"{AREA} button", "Best near")
    user.find("#chart-months .point")

    user.click("Next: optimise")
    user.type("[data-limit=land_m2] input", "15000")
    user.click("Start the search")
    user.find("#search-state", "has finished")
    user.click("Use")
    user.wait(lambda: 14_000 < user.metric("land_m2") <= 15_000)
    npv = user.metric("npv")
    user.driver.refresh()
    assert user.metric("npv") == npv

    user.click("Take it away")
    downloads = tmp_path / "downloads"
    zipfile.ZipFile(user.download("Download the project", downloads)).extractall(tmp_path / "new")
    assert b"My town" in user.download("Download the report", downloads).read_bytes()
    assert zipfile.is_zipfile(user.download("Download the workbook", downloads))
    assert b"Convergence" in user.download("the search’s report", downloads).read_bytes()
    assert cli("simulate", "new/scenario.yaml", "--json").json["npv"] == npv
    found = cli("run", "new/study.yaml", "--json").json["cases"][0]["best"]["metrics"]["npv"]
    assert found == pytest.approx(npv, rel=1e-12)


def test_a_bad_file_is_explained_and_the_last_result_stays(user, tmp_path):
    npv = in_explore(user)
    user.click("My town")
    user.upload("weather", reader_samples.saved(tmp_path, "no weather here", "notes.txt"))
    user.find("[data-path=weather] .fault", "notes.txt: ")
    user.click("Explore")
    assert float(user.find("#year.stale [data-metric=npv]").get_attribute("data-value")) == npv
    user.click("Undo")
    assert user.metric("npv") == npv


def test_an_ambiguous_file_is_settled_from_lists(user, tmp_path):
    table = reader_samples.load_table(header="North").assign(South=1000.5)
    user.click("Start with my own town")
    user.upload("network.demand", reader_samples.saved(tmp_path, table, "two.csv"))
    user.choose("[data-path='network.demand.column'] select", "South")
    user.choose("[data-path='network.demand.unit'] select", "kW")
    user.find(".reading:not(.stale)", "8,764")


def test_a_wrong_value_has_the_command_lines_words_beside_it(user, cli):
    in_explore(user)
    user.type(f"{AREA} input", "-5")
    said = user.find(f"{AREA} .fault", "give at least 0").text
    assert said in cli("simulate", "new-town", "--set", "fields.plates.area_m2=-5").err
    user.find("#year.stale")
    drag(user, AREA, [4000])
    user.wait(lambda: user.metric("npv") == npv_with(4000))


def test_a_fast_drag_asks_twice_and_ends_on_its_last_value(user):
    in_explore(user)
    user.browser.run("performance.clearResourceTimings()")
    drag(user, AREA, range(1000, 9001, 100))
    user.wait(lambda: user.metric("npv") == npv_with(9000))
    asked = user.browser.run("return performance.getEntriesByType('resource').map(it => it.name)")
    assert sum(it.endswith("/api/year") for it in asked) == 2


def test_the_sliders_answer_during_a_search_which_can_be_stopped(user, monkeypatch):
    from selenium.webdriver import ActionChains

    monkeypatch.setattr("solvarme.web.goals._EVALUATIONS", 400_000)
    in_explore(user)
    user.click("Next: optimise")
    user.choose("#second-goal", "solar_fraction")
    user.click("Start the search")
    user.find("#chart-search .point")
    user.click("Explore")
    drag(user, AREA, [2000])
    user.wait(lambda: user.metric("npv") == npv_with(2000))
    user.click("Next: optimise")
    user.click("Stop")
    user.find("#search-state", "was stopped")
    point = user.find("#chart-search .trace:last-child .point")
    ActionChains(user.driver).move_to_element(point).pause(0.3).click().perform()
    user.wait(lambda: user.metric("npv") > npv_with(2000))
    assert user.metric("npv") == solvarme.simulate(user.keys()).metrics["npv"]


def test_names_that_hold_html_stay_text(user, tmp_path):
    user.click(HTML)
    user.find("#project-name", HTML)
    user.click("My plant")
    user.type("[data-path='fields.flat'] .name", HTML.replace("=", " "))
    user.find("#drawing", "<img")
    user.click("My town")
    table = reader_samples.load_table(header=f"{HTML} (kW)")
    user.upload("network.demand", reader_samples.saved(tmp_path, table, "<b onclick=1>.csv"))
    user.find(".reading", HTML)
    user.click("Explore")
    user.find(".slider label", "<img")
    assert (
        user.browser.run("return document.querySelectorAll('img, main b b, label b').length") == 0
    )


def test_two_tabs_keep_their_own_projects(user, server):
    npv, own = in_explore(user), user.driver.current_window_handle
    user.driver.switch_to.new_window("tab")
    user.driver.get(server.address)
    in_explore(user)
    drag(user, AREA, [2000])
    user.wait(lambda: user.metric("npv") != npv)
    user.driver.close()
    user.driver.switch_to.window(own)
    user.driver.refresh()
    assert user.metric("npv") == npv


def test_the_keyboard_moves_a_slider(user):
    from selenium.webdriver import Keys

    in_explore(user)
    user.find(f"{AREA} input").send_keys(Keys.TAB)
    user.driver.switch_to.active_element.send_keys(Keys.ARROW_RIGHT)
    user.wait(lambda: user.metric("npv") == npv_with(8100))


def test_compiling_is_shown(user):
    from solvarme.model.kernel.compiling import COMPILING

    in_explore(user)
    COMPILING.set()
    try:
        user.driver.refresh()
        user.find("#waiting", "Compiling the model")
    finally:
        COMPILING.clear()
    user.wait(
        lambda: not user.browser.run("return document.getElementById('waiting').checkVisibility()")
    )


def test_a_design_of_an_earlier_search_keeps_the_later_edits(user, monkeypatch):
    monkeypatch.setattr("solvarme.web.goals._EVALUATIONS", 200)
    in_explore(user)
    user.click("Next: optimise")
    user.click("Start the search")
    user.find("#search-state", "has finished")
    user.click("My town")
    user.fill("network.demand.annual_mwh", "30000")
    user.click("Optimise")
    user.find("#search-stale")
    user.click("Use")
    user.find("#verdict")
    assert user.keys()["network"]["demand"]["annual_mwh"] == 30_000


def test_the_pin_waits_for_what_was_just_typed(user):
    in_explore(user)
    user.type(f"{AREA} input", "4000")
    user.click("Pin to compare")
    user.find("[data-metric=land_m2] .pin", "10,000")


def test_a_reload_during_a_fault_keeps_the_last_result_and_a_refusal_can_be_dropped(user):
    npv = in_explore(user)
    user.type(f"{AREA} input", "5.000")
    user.click("Keep what was there before")
    user.type(f"{AREA} input", "many")
    user.find(f"{AREA} .fault", "give a plain number")
    user.driver.refresh()
    assert float(user.find("#year.stale [data-metric=npv]").get_attribute("data-value")) == npv


def test_the_page_works_where_site_data_are_blocked(user):
    blocked = """Object.defineProperty(window, "sessionStorage", {
        get() { throw new DOMException("Access is denied", "SecurityError"); } })"""
    user.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": blocked})
    user.driver.refresh()
    assert in_explore(user) == npv_with(8000)
    user.find("#unkept", "Download it before you reload")


def test_a_duplicated_tab_has_the_project_but_not_the_search(user):
    npv, own = in_explore(user), user.driver.current_window_handle
    search = "return JSON.parse(sessionStorage.project).search"
    user.click("Optimise")
    user.find("#begin:enabled").click()
    name = user.wait(lambda: user.browser.run(search))["name"]
    user.click("Explore")
    before = set(user.driver.window_handles)
    # A window that a page opens gets a copy of its storage, as a duplicated tab does.
    user.browser.run("window.open(location.href)")
    user.driver.switch_to.window(user.wait(lambda: set(user.driver.window_handles) - before).pop())
    assert (user.metric("npv"), user.browser.run(search)) == (npv, None)
    user.driver.close()
    user.driver.switch_to.window(own)
    user.driver.refresh()
    assert (user.metric("npv"), user.browser.run(search)["name"]) == (npv, name)
