"""A plant's metrics in the words of a board, and what those words mean."""

from collections.abc import Iterable

from solvarme.base.wording.labels import Label, path_label
from solvarme.base.wording.notices import Notice, Voice
from solvarme.base.wording.numbers import amount
from solvarme.base.wording.phrases import capital, file_name, in_sentence, listing
from solvarme.reports.page import Facts
from solvarme.scenarios.metrics.declared import METRICS
from solvarme.scenarios.money.purchases import added_sizes
from solvarme.scenarios.schema.names import part_name
from solvarme.scenarios.schema.scenario import Scenario


class ReportVoice(Voice):
    """Says a notice, which is a warning, in words for a reader who has never seen the keys.

    A notice's text is a template. `notice.said(voice)` fills it, and calls `key`, `part`, `file`
    and `amount` to word each dotted key, part of the plant, file and formatted number in it. It
    calls `marked` for a key in backticks, for which the template may offer words of its own.
    """

    def key(self, path: str) -> str:
        return f"the {in_sentence(path_label(path).text)}"

    def part(self, path: str) -> str:
        return f"the {in_sentence(part_name(path))}"

    def file(self, path: str) -> str:
        return file_name(path)

    def amount(self, text: str) -> str:
        return text

    def marked(self, key: str, in_words: str | None) -> str:
        return self.key(key) if in_words is None else in_words

    def sentence(self, notice: Notice) -> str:
        text = notice.said(self)
        # A file's name or a key keeps its letters.
        if "file" not in notice.values and text.split(maxsplit=1)[0].isalpha():
            text = capital(text)
        return text if text.endswith(".") else f"{text}."


def sentences(notices: Iterable[Notice]) -> list[str]:
    """Put each notice into a sentence for a report."""
    return list(map(ReportVoice().sentence, notices))


def glossary(more_terms: Iterable[tuple[str, str]] = ()) -> Facts:
    # Each term is a name and its explanation. A metric without an explanation is left out.
    items = [(metric.text, metric.meaning) for metric in METRICS.values() if metric.meaning]
    return Facts("Terms", [*items, *more_terms], wide=True)


def baseline_words(has_existing: bool) -> str:
    return "with the existing plant" if has_existing else "without solar"


def additions(scenario: Scenario) -> str:
    """List in words what a plan adds to the existing plant, each size to three digits.

    A part is anything with a size that can be bought, such as a field or a store. The text is empty
    if the plan adds nothing.
    """
    sizes = added_sizes(scenario)
    items = []
    for path, part in scenario.parts().items():
        size_label = path_label(part.spec.size_key)
        label = Label("", size_label.unit, size_label.decimals)
        added = round(float(sizes.get(path, 0.0)), size_label.decimals or 0)
        if added:
            items.append(f"{amount(label, float(f'{added:.3g}'))} of {part.in_words}")
    return listing(items) if items else ""
