"""Downloads a site's typical year from PVGIS, and keeps it for later runs.

PVGIS is the European Commission's service for solar radiation data. A typical year is made of
twelve real months from different years.
"""

import json
import logging
import os
import re
from pathlib import Path

import platformdirs
from pvlib.iotools import pvgis

from solvarme.base.errors import InputError

# An address without a version gives other data whenever PVGIS has a new release.
URL = "https://re.jrc.ec.europa.eu/api/v5_3/"
TIMEOUT_S = 60
_INSTEAD = "or download a weather file and name it in weather.file"


def _download_json(latitude_deg: float, longitude_deg: float, url: str) -> str:
    # The result is laid out as PVGIS's own JSON, with the site and a record for each hour.
    import requests

    site = f"{latitude_deg:g}, {longitude_deg:g}"
    try:
        rows, meta = pvgis.get_pvgis_tmy(
            latitude_deg,
            longitude_deg,
            map_variables=False,
            url=url,
            timeout=TIMEOUT_S,
            coerce_year=None,
        )
        location = meta["inputs"]["location"]
        database = dict(meta["inputs"].get("meteo_data") or {}).get("radiation_db")
        rows.insert(0, "time(UTC)", rows.index.strftime("%Y%m%d:%H%M"))
    except requests.HTTPError as error:
        # pvlib passes on PVGIS's own explanation without the response.
        if error.response is None:
            raise InputError(
                f"weather.source: PVGIS refused the site {site} ({str(error)[:300]}); check "
                f"weather.latitude_deg and weather.longitude_deg, try again later, {_INSTEAD}"
            ) from None
        problem = f"answered with status {error.response.status_code}; try again later"
    except (requests.ConnectionError, requests.Timeout):
        problem = "cannot be reached; check the internet connection and try again"
    except (requests.RequestException, ValueError, KeyError, TypeError):
        problem = "sent an answer that is no typical year; try again later"
    else:
        outputs = {"tmy_hourly": rows.to_dict("records")}
        version = re.search(r"/v(\d+)_(\d+)/$", url)
        service = {"version": version and f"{version[1]}.{version[2]}", "database": database}
        return json.dumps(
            {"inputs": {"location": location}, "service": service, "outputs": outputs}
        )
    raise InputError(f"weather.source: PVGIS {problem}, {_INSTEAD}")


def typical_year(latitude_deg: float, longitude_deg: float) -> Path:
    """Return the cached file of a site's typical year, and download it first if it is not there."""
    # PVGIS's grid is about 5 km wide, so three decimals lose nothing.
    latitude_deg, longitude_deg = round(latitude_deg, 3), round(longitude_deg, 3)
    folder = platformdirs.user_cache_path("solvarme") / "pvgis"
    path = folder / f"tmy_{latitude_deg:.3f}_{longitude_deg:.3f}.json"
    if path.is_file():
        return path
    logging.getLogger(__name__).info("Downloading a typical year from PVGIS")
    url = os.environ.get("SOLVARME_PVGIS_URL", "").strip() or URL
    text = _download_json(latitude_deg, longitude_deg, f"{url.rstrip('/')}/")
    # The file is renamed only when it is whole, so that no other run reads half of it.
    draft = path.with_suffix(f".{os.getpid()}.part")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot keep the PVGIS year here ({error.strerror}); make the folder "
            f"writable, {_INSTEAD}"
        ) from None
    return path


def origin(path: Path) -> list[str]:
    """Name the version of PVGIS and the database of a cached year, as far as it records them."""
    try:
        service = json.loads(path.read_bytes())["service"]
        return [f"{name} {service[name]}" for name in ("version", "database") if service[name]]
    except (OSError, ValueError, KeyError, TypeError):
        return []
