"""The sentences that the reports of all studies share.

A case is one combination of the values that a study lists for some inputs, which are named by
dotted paths. `study.entries` has each case's results, with its values by path under `case` and its
best design under `best`. `study.lead` is the index of the case that the report's answer describes.
`study.case_title` words a case's values, and `study.describe` a design's variables. `study.known`
has the metrics and variables by name, and `study.sign` is 1 where less is better and -1 where more
is.

A notice is a warning, for one `case` or for the whole study. Notices of the same `kind` differ only
in their numbers. A voice words the keys, variables and constraints in a notice's text.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from solvarme.base.wording.notices import Notice
from solvarme.base.wording.phrases import in_sentence, listing
from solvarme.reports.study.quantities import Quantity, constraint_text
from solvarme.reports.study.study import Study
from solvarme.reports.terms import ReportVoice


def extreme(study: Study, quantity: Quantity) -> str:
    """Name the best end of a quantity, as in "lowest cost of heat"."""
    return f"{'lowest' if study.sign(quantity.name) > 0 else 'highest'} {quantity.noun}"


def optimum_note(study: Study) -> str:
    """Return a sentence to add to the optimum's figures, if the answer describes another plan."""
    if not study.describes_nearest:
        return ""
    return (
        " These figures are for the best design, and not for the plan that comes nearest to paying."
    )


def how_it_ended(study: Study) -> str:
    """Say in how many cases the search converged. The text is empty if it did in none."""
    converged = sum(entry.get("converged", False) for entry in study.entries)
    cases = len(study.entries)
    if converged in (0, cases):
        return "The search converged: a new start found nothing better." if converged else ""
    return (
        f"The search converged in {converged:,} of {cases:,} cases: a new start found nothing "
        "better. In the others, more evaluations might find a better design."
    )


def no_feasible_design(study: Study) -> str:
    entry = study.entries[study.lead]
    broken = listing(
        constraint_text(constraint, study.known) for constraint in entry["broken_constraints"]
    )
    where = filter(
        None, [study.case_title(entry["case"]), study.describe(entry["best"], study.lead)]
    )
    return f"No design meets the limits. The nearest, with {', '.join(where)}, breaks {broken}."


@dataclass(frozen=True)
class _StudyVoice(ReportVoice):
    """Says a notice with the same words for variables and constraints as the rest of the page."""

    study: Study

    def key(self, path: str) -> str:
        # Label the input at this path, and name it as in "the storage volume".
        return self.study.the(self.study.input(path, [path]))

    def variable(self, name: str) -> str:
        return self.study.the_variable(name)

    def constraint(self, text: str) -> str:
        return constraint_text(text, self.study.known)


def warnings(study: Study) -> Iterator[str]:
    """Yield a study's warnings as sentences.

    Those that differ between cases only in their numbers are said once.
    """
    voice = _StudyVoice(study)
    groups: dict[tuple[str, int], dict[int, Notice]] = {}
    for notice in study.result.notices:
        if notice.case is None:
            yield voice.sentence(notice)
        else:
            # A group holds one notice for each case, so a case's second of a kind takes slot 1.
            free_slots = (
                slot for slot in count() if notice.case not in groups.get((notice.kind, slot), ())
            )
            groups.setdefault((notice.kind, next(free_slots)), {})[notice.case] = notice
    for by_case in groups.values():
        case = study.lead if study.lead in by_case else min(by_case)
        title, text = study.case_title(study.entries[case]["case"]), voice.sentence(by_case[case])
        # A text that begins with a file's name keeps its first letter as it is.
        clause = text if "file" in by_case[case].values else in_sentence(text)
        if len(by_case) == 1:
            yield f"With {title}: {clause}"
        elif len(by_case) < len(study.entries):
            how_many = f"{len(by_case):,} of the {len(study.entries):,} cases"
            yield f"In {how_many}, such as with {title}: {clause}"
        elif len({notice.text for notice in by_case.values()}) > 1:
            yield f"In every case, such as with {title}: {clause}"
        else:
            yield text
