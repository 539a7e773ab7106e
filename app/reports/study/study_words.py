"""The sentences that the reports of all studies share."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from solvarme.base.wording.notices import Notice
from solvarme.base.wording.phrases import in_sentence, listing
from solvarme.reports.study.quantities import Quantity, constraint_text
from solvarme.reports.study.study import Study
from solvarme.reports.terms import ReportVoice


def extreme(study: Study, quantity: Quantity) -> str:
    return f"{'lowest' if study.sign(quantity.name) > 0 else 'highest'} {quantity.noun}"


def how_it_ended(study: Study) -> str:
    """Empty unless a search stopped before its evaluations ran out."""
    count, cases = sum(it.get("converged", False) for it in study.entries), len(study.entries)
    if count in (0, cases):
        return "The search converged: a new start found nothing better." if count else ""
    return (
        f"The search converged in {count:,} of {cases:,} cases: a new start found nothing better. "
        "In the others, more evaluations might find a better design."
    )


def no_feasible_design(study: Study) -> str:
    entry = study.entries[study.lead]
    broken = listing(constraint_text(it, study.known) for it in entry["broken_constraints"])
    where = filter(
        None, [study.case_title(entry["case"]), study.describe(entry["best"], study.lead)]
    )
    return f"No design meets the limits. The nearest, with {', '.join(where)}, breaks {broken}."


@dataclass(frozen=True)
class _StudyVoice(ReportVoice):
    """With the words of the rest of the page for variables and constraints."""

    study: Study

    def key(self, path: str) -> str:
        return self.study.the(self.study.input(path, [path]))

    def variable(self, name: str) -> str:
        return self.study.the_variable(name)

    def constraint(self, text: str) -> str:
        return constraint_text(text, self.study.known)


def warnings(study: Study) -> Iterator[str]:
    """Those that differ between cases only in their numbers stand once."""
    voice, groups = _StudyVoice(study), dict[tuple[str, int], dict[int, Notice]]()
    for found in study.result.notices:
        if found.case is None:
            yield voice.sentence(found)
        else:
            # One case may have several of a kind.
            free = (it for it in count() if found.case not in groups.get((found.kind, it), ()))
            groups.setdefault((found.kind, next(free)), {})[found.case] = found
    for by_case in groups.values():
        case = study.lead if study.lead in by_case else min(by_case)
        title, text = study.case_title(study.entries[case]["case"]), voice.sentence(by_case[case])
        inside = text if "file" in by_case[case].values else in_sentence(text)
        if len(by_case) == 1:
            yield f"With {title}: {inside}"
        elif len(by_case) < len(study.entries):
            some = f"{len(by_case):,} of the {len(study.entries):,} cases"
            yield f"In {some}, such as with {title}: {inside}"
        elif len({it.text for it in by_case.values()}) > 1:
            yield f"In every case, such as with {title}: {inside}"
        else:
            yield text
