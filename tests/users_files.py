"""Files such as users have, which the manual's examples and the released programs name."""

import shutil
from pathlib import Path

import field_logs
import genopt_projects
import price_samples
import reader_samples
import yaml

from solvarme import simulate

ROOT = Path(__file__).parents[1]


def write_users_files(folder):
    hours = simulate("taars").hourly.tz_localize("Etc/GMT-1")
    for name in ("weather.epw", "karup.epw"):
        reader_samples.saved(folder, reader_samples.epw(), name)
    hours[["ghi_w_m2", "air_c"]].to_csv(folder / "station.csv")
    load = hours[["demand_mw"]].set_axis(["Varme [MW]"], axis=1)
    load.assign(**{"Fremløb [°C]": 76.1, "Retur [°C]": 41.0}).to_csv(folder / "load.csv")
    towns = hours[["demand_mw", "backup_mw"]].set_axis(["North", "South"], axis=1)
    towns.tz_localize(None).to_excel(folder / "plants.xlsx")
    (400 + 0 * load).set_axis(["Surplus"], axis=1).to_csv(folder / "factory.csv")
    reader_samples.saved(folder, "\n".join(price_samples.energinet(60)), "spot.csv")
    for name in ("station.txt", "solar.txt", "air.txt", "spring.csv", "autumn.xlsx"):
        (folder / name).touch()
    for name in ("hours.csv", "quarters.csv"):
        shutil.copy(folder / "spot.csv", folder / name)
    (folder / "my-town.yaml").write_text("extends: taars")
    shutil.copy(ROOT / "studies/pareto.yaml", folder / "my-study.yaml")
    field_logs.save(field_logs.plate_log(), folder / "log.csv")
    setup = field_logs.SITE | {"field": field_logs.PLATE_FIELD, "fluid": "water"}
    (folder / "field.yaml").write_text(yaml.safe_dump(setup))
    field_logs.save(field_logs.ideal_angles(days=3).to_frame("row 1"), folder / "angles.csv")
    genopt_projects.write_project(folder, quick=True)
