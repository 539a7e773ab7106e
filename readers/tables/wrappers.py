"""Tables inside something else, as plain text: a web page, JSON records, or quotes."""

import csv
import html
import io
import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

MAX_CHARS = 100_000_000
_MOST_SPANNED = 100
_MOST_KEYS = 200
_HEAD_CHARS = 2000
_PAGE_HEAD_CHARS = 20_000
JSON_START = re.compile(r'\s*(\[\s*[\[{]|{\s*["}]|\[\s*\]\s*$)')


class WrapperError(ValueError):
    """The table cannot be unwrapped. The message continues the file's name."""


def number_text(value: float) -> str:
    text = repr(value).removesuffix(".0")
    # A fourth decimal shows that the point in 1.234 is no thousands separator.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def tabbed(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    # Each row ends in a tab, so that even a single column shows its separator.
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([*row, ""] for row in rows)
    return text.getvalue()


def _page_cells(row: str) -> Iterator[str]:
    # `row` is the HTML of one table row. A cell that spans columns is followed by empty ones.
    for cell in re.split(r"(?i)<t[dh](?=[\s>])", row)[1:]:
        attributes, _, content = cell.partition(">")
        yield " ".join(html.unescape(re.sub(r"<[^<>]*>", " ", content)).split())
        if span := re.search(r"(?i)colspan=\W?(\d{1,4})", attributes):
            yield from [""] * (min(int(span[1]), _MOST_SPANNED) - 1)


def _from_page(text: str) -> str:
    """Return a web page's table as tabbed text. Some exchanges' .xls files are such pages."""
    if re.search(r"(?i)<frameset", text):
        raise WrapperError(
            "is a web page whose rows Excel has put into a folder beside it; open it in Excel, and "
            "save it as xlsx or CSV"
        )
    rows = re.split(r"(?i)<tr(?=[\s>])", text)[1:]
    if not rows:
        raise WrapperError("is a web page with no table, perhaps an error page; download it again")
    # Text before the first tag is kept as titles, since it may give the unit or the time zone.
    titles = [[line.strip()] for line in text.partition("<")[0].split("\n") if line.strip()]
    cells = (_page_cells(re.split(r"(?i)</tr", row, maxsplit=1)[0]) for row in rows)
    return tabbed(titles) + tabbed(cells)


def _lists(node: Any, path: str = "", depth: int = 4) -> Iterator[tuple[str, list[Any], Any]]:
    """Yield each list of rows in a JSON document, with its dotted path and the unit beside it.

    A row is an object or a list. Lists of plain values that are equally long are columns.
    """
    if isinstance(node, list) and node and isinstance(node[0], dict | list):
        yield path, node, None
    elif isinstance(node, dict) and depth:
        columns = {
            key: value
            for key, value in node.items()
            if isinstance(value, list) and value and not isinstance(value[0], dict | list)
        }
        if len(columns) > 1 and len(set(map(len, columns.values()))) == 1:
            rows = zip(*columns.values(), strict=True)
            yield path, [dict(zip(columns, row, strict=True)) for row in rows], node.get("unit")
        for key, value in node.items():
            for inner, records, unit in _lists(value, f"{path}.{key}".lstrip("."), depth - 1):
                yield inner, records, unit or node.get("unit")


def _from_json(text: str) -> str:
    """Return the rows in a JSON document as tabbed text, or the text itself if it has none."""
    try:
        found = sorted(_lists(json.loads(text)), key=lambda entry: -len(entry[1]))
    except json.JSONDecodeError as error:
        if "latitude" in text[:_HEAD_CHARS]:  # The weather reader knows these services.
            return text
        raise WrapperError(
            f"is JSON that breaks off or is damaged in line {error.lineno}, at character "
            f"{error.colno}; download it again, and give each download as a file of its own"
        ) from None
    except (ValueError, RecursionError):
        return text
    if not found:
        return text
    (path, records, unit), *others = found
    # A much shorter list only describes the data.
    if others and len(others[0][1]) > len(records) / 10 and path != "records":
        raise WrapperError(
            f"is JSON with several lists of rows, under {path[:80]!r} and {others[0][0][:80]!r}; "
            "keep one of them, or download it as CSV"
        )
    if isinstance(records[0], list):
        names: list[Any] = ["time", "value"] if len(records[0]) == 2 else []
    else:
        keys = (key for record in records if isinstance(record, dict) for key in record)
        names = list(dict.fromkeys(keys))[:_MOST_KEYS]
    beside = [unit] if isinstance(unit, str) and names and "unit" not in names else []
    rows = [[*names, *(["unit"] if beside else [])]]
    for number, record in enumerate(records, start=1):
        if type(record) is not type(records[0]):
            raise WrapperError(
                f"is JSON whose row {number} is {str(record)[:40]!r}, unlike the first; remove it"
            )
        cells = map(record.get, names) if isinstance(record, dict) else record
        rows.append([number_text(c) if isinstance(c, float) else c for c in cells] + beside)
    return tabbed(rows)


def _is_quoted_whole(lines: list[str]) -> bool:
    """Whether each line is in quotes, as a spreadsheet saves lines that it took for one cell."""
    return len(lines) > 2 and all(re.fullmatch(r'"[^"]*(""[^"]*)+";*', line) for line in lines)


def unwrapped(text: str) -> str:
    """Return the table in a web page, JSON records or quoted lines. Other text is left as it is."""
    head = text[:_HEAD_CHARS].lstrip()
    tag = re.search(r"(?i)<(!doctype html|html|table)[\s>]", text[:_PAGE_HEAD_CHARS])
    is_records = JSON_START.match(head)
    is_page = tag and not is_records
    if tag and tag[1].lower() == "table" and not head.startswith("<"):
        is_page = is_page and bool(re.search(r"(?i)<tr[\s>]", text[:_PAGE_HEAD_CHARS]))
    # PVGIS and Open-Meteo give the site beside the rows, so the weather reader lays those out.
    if is_records and head.startswith("{") and re.search(r'"(inputs|outputs|hourly\w*)"', head):
        return text
    if (is_page or is_records) and len(text) > MAX_CHARS:
        raise WrapperError(
            f"is past the limit of {MAX_CHARS / 1e6:g} MB for HTML and JSON; save it as CSV"
        )
    if is_page:
        return _from_page(text)
    if is_records:
        return _from_json(text)
    # The head's last line may be cut short, so it is left out.
    if _is_quoted_whole(head.split("\n")[:-1][:5]):
        return "\n".join(line.rstrip(";")[1:-1].replace('""', '"') for line in text.split("\n"))
    return text
