"""A command file's `Algorithm` section, as one of our algorithms and its keys.

A keyword is GenOpt's name for a setting, and a key is ours. An `Entry` is one `Keyword = value;`
with its `place` (file and line). Its `whole`, `number`, `flag` and `choice` read and check the
value. On a section, `[keyword]` gives a required entry, `get` an optional one, and `allow` refuses
all others.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from solvarme.optimizer.algorithms import ALGORITHMS
from solvarme.optimizer.genopt.syntax import Entry, GenOptSection

_TOPOLOGIES = {"gbest": "gbest", "lbest": "lbest", "vonNeumann": "von-neumann"}
_BOUNDS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}

# Our key for each keyword, if it has one, and how its value is read.
_Keywords = dict[str, tuple[str | None, Callable[[Entry], Any]]]

_MESH: _Keywords = {
    "MeshSizeDivider": ("divider", Entry.whole),
    "InitialMeshSizeExponent": ("exponent", Entry.whole),
}
_PATTERN: _Keywords = _MESH | {
    "MeshSizeExponentIncrement": ("exponent_increment", Entry.whole),
    "NumberOfStepReduction": ("reductions", Entry.whole),
}
_STARTS: _Keywords = {
    "MultiStart": (None, lambda entry: entry.choice("Uniform")),
    "Seed": (None, Entry.whole),
    "NumberOfInitialPoint": ("starts", Entry.whole),
}
_SWARM: _Keywords = {
    "NeighborhoodTopology": ("topology", lambda entry: _TOPOLOGIES[entry.choice(*_TOPOLOGIES)]),
    "NeighborhoodSize": ("neighbours", Entry.whole),
    "NumberOfParticle": ("particles", Entry.whole),
    "NumberOfGeneration": ("generations", Entry.whole),
    "Seed": (None, Entry.whole),
    "CognitiveAcceleration": ("cognitive", Entry.number),
    "SocialAcceleration": ("social", Entry.number),
    "MaxVelocityGainContinuous": ("max_velocity", Entry.number),
    "MaxVelocityDiscrete": ("max_velocity_discrete", Entry.number),
}
_INERTIA: _Keywords = _SWARM | {
    "InitialInertiaWeight": ("first_inertia", Entry.number),
    "FinalInertiaWeight": ("last_inertia", Entry.number),
}
_CONSTRICTION: _Keywords = _SWARM | {"ConstrictionGain": ("constriction", Entry.number)}
_SIMPLEX: _Keywords = {
    "Accuracy": ("accuracy", Entry.number),
    "StepSizeFactor": ("check_factor", Entry.number),
    "BlockRestartCheck": (None, Entry.whole),
    "ModifyStoppingCriterion": (None, Entry.flag),
}
_ARMIJO: _Keywords = dict.fromkeys(
    ("Alpha", "Beta", "Gamma", "K0", "KStar", "LMax", "Kappa", "EpsilonM", "EpsilonX"),
    (None, Entry.number),
)
_FIBONACCI: _Keywords = {"IntervalReduction": ("interval_reduction", Entry.number)}
_GOLDEN: _Keywords = _FIBONACCI | {"AbsDiffFunction": ("cost_difference", Entry.number)}
_SWEEP: _Keywords = {"StopAtError": ("stop_at_error", Entry.flag)}

# Our algorithm for each of GenOpt's, and the keywords that it takes.
_METHODS: dict[str, tuple[str, _Keywords]] = {
    "GPSHookeJeeves": ("hooke-jeeves", _PATTERN),
    "GPSCoordinateSearch": ("coordinate-search", _PATTERN),
    "PSOIW": ("pso-inertia", _INERTIA),
    "PSOCC": ("pso-constriction", _CONSTRICTION),
    "PSOCCMesh": ("pso-mesh", _CONSTRICTION | _MESH),
    "GPSPSOCCHJ": ("pso-hooke-jeeves", _CONSTRICTION | _PATTERN),
    "NelderMeadONeill": ("nelder-mead", _SIMPLEX),
    "DiscreteArmijoGradient": ("quasi-newton", _ARMIJO),
    "GoldenSection": ("golden-section", _GOLDEN),
    "Fibonacci": ("fibonacci", _FIBONACCI),
    "Parametric": ("parametric", _SWEEP),
    "Mesh": ("mesh", _SWEEP),
    "EquMesh": ("mesh", _SWEEP),
}
_STAND_INS = {
    "NelderMeadONeill": "NelderMeadONeill runs on SciPy's Nelder-Mead, so its points differ from "
    "GenOpt's; BlockRestartCheck, ModifyStoppingCriterion and MaxEqualResults are not used",
    "DiscreteArmijoGradient": "DiscreteArmijoGradient runs on SciPy's SLSQP, so its points differ "
    "from GenOpt's and its keywords are not used",
}


@dataclass(frozen=True)
class Method:
    main: str
    """GenOpt's name for the algorithm, where `name` and `keys` are ours."""
    name: str
    keys: dict[str, Any]
    seed: int | None
    place: str

    @property
    def stand_in(self) -> str | None:
        """The note for the user if another algorithm runs in this one's place."""
        return _STAND_INS.get(self.main)


def read_method(section: GenOptSection) -> Method:
    """Translate an `Algorithm` section, and check its values against our algorithm's limits."""
    main = section["Main"].choice(*_METHODS)
    name, keywords = _METHODS[main]
    # The keywords for several starts are optional, but one of them calls for all.
    if keywords is _PATTERN and any(map(section.get, _STARTS)):
        keywords = _STARTS | keywords
    section.allow(["Main", *keywords, *(_STARTS if keywords is _PATTERN else ())])
    optional = keywords is _GOLDEN or keywords is _FIBONACCI
    keys, entries = {}, {}
    for keyword, (key, read) in keywords.items():
        entry = section.get(keyword) if optional else section[keyword]
        if entry:
            value = read(entry)
            if key:
                keys[key], entries[key] = value, entry
    if keys.get("topology", "lbest") != "lbest":
        del keys["neighbours"]  # It has no effect, and projects leave any number there.
    try:
        ALGORITHMS[name].options.model_validate(keys)
    except ValidationError as error:
        fault = error.errors()[0]
        entry = entries[str(fault["loc"][0])]
        # The types are right by now, so pydantic's fault is one broken limit, such as {"ge": 2}.
        ((bound, limit),) = fault["ctx"].items()
        raise entry.fault(f"is {entry.text}; expected {_BOUNDS[bound]} {limit:,g}") from None
    seed = section.get("Seed")
    # GenOpt's seed may be negative, and NumPy's may not.
    return Method(main, name, keys, seed.whole() % 2**64 if seed else None, section["Main"].place)
