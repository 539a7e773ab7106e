"""Tables inside something else, as plain text: a web page, JSON records, or quotes."""

import csv
import html
import io
import json
import re
from collections.abc import Iterable, Iterator

MAX_CHARS = 100_000_000
_MOST_SPANNED = 100
_HEAD_CHARS = 2000


class WrapperError(ValueError):
    """The table cannot be unwrapped. The message continues the file's name."""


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
    return tabbed(_page_cells(re.split(r"(?i)</tr", row, maxsplit=1)[0]) for row in rows)


def _from_records(text: str) -> str:
    """Return a JSON list of records, such as Energinet's service sends, as tabbed text."""
    try:
        document = json.loads(text)
        records = document["records"] if isinstance(document, dict) else document
        names = list(records[0])
        return tabbed([names, *([record.get(name) for name in names] for record in records)])
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise WrapperError("is JSON, but no list of records; download it as CSV") from None


def _is_quoted_whole(lines: list[str]) -> bool:
    """Whether each line is in quotes, as a spreadsheet saves lines that it took for one cell."""
    return len(lines) > 2 and all(re.fullmatch(r'"[^"]*(""[^"]*)+";*', line) for line in lines)


def unwrapped(text: str) -> str:
    """Return the table in a web page, JSON records or quoted lines. Other text is left as it is."""
    head = text[:_HEAD_CHARS].lstrip()
    is_page = re.search(r"(?i)<(!doctype html|html|table)[\s>]", head) and head.startswith("<")
    is_records = re.match(r'\[\s*{\s*"|{[^\[]*"records"\s*:', head)
    if (is_page or is_records) and len(text) > MAX_CHARS:
        raise WrapperError(
            f"is past the limit of {MAX_CHARS / 1e6:g} MB for HTML and JSON; save it as CSV"
        )
    if is_page:
        return _from_page(text)
    if is_records:
        return _from_records(text)
    # The head's last line may be cut short, so it is left out.
    if _is_quoted_whole(head.split("\n")[:-1][:5]):
        return "\n".join(line.rstrip(";")[1:-1].replace('""', '"') for line in text.split("\n"))
    return text
