"""The stochastic models of materials and loads, and a user's changes to them."""

import difflib
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from importlib import resources
from typing import Any

from wythe.inputs import InputError, read_text
from wythe.inputs.text import FilePath, source_name
from wythe.reliability.bending.ranges import require_within
from wythe.reliability.shear.wall import MATERIALS, Masonry, choose

FORMAT_VERSION = 1
DISTRIBUTIONS = ("lognormal", "normal", "gumbel", "bounded-extreme")
RANDOM_STRENGTHS = ("compressive_strength", "tensile_strength", "cohesion", "friction")


@dataclass(frozen=True)
class Variable:
    """A multiple of a characteristic value, or a model factor. A CoV of 0 fixes it at its mean."""

    mean: float
    cov: float
    distribution: str = "lognormal"
    shape: float = 0.073
    """τ of the upper-bounded extreme value law (Eq. 3-5), which the thesis calls Weibull."""

    def __post_init__(self) -> None:
        require_within("mean", self.mean, 0.01, 100)
        require_within("cov (a fraction)", self.cov, 0, 1)
        require_within("shape", self.shape, 0.001, 0.9)
        object.__setattr__(self, "distribution", choose("distribution", self.distribution, DISTRIBUTIONS))


@dataclass(frozen=True)
class CodeValues:
    """What the codes allow where that is less than the characteristic strength, in MPa."""

    din_tensile_strength: float
    cohesion: float

    def __post_init__(self) -> None:
        require_within("din_tensile_strength", self.din_tensile_strength, 0.001, 20, "MPa")
        require_within("cohesion", self.cohesion, 0, 10, "MPa")


@dataclass(frozen=True)
class Preset:
    """Characteristic strengths, the codes' values, the models of Table 5.7-1, and the random variables."""

    masonry: Masonry
    code: CodeValues
    models: dict[str, str]
    variables: dict[str, Variable]
    live_to_dead: float

    def mean_masonry(self) -> Masonry:
        means: dict[str, Any] = {
            n: getattr(self.masonry, n) * self.variables[n].mean for n in RANDOM_STRENGTHS
        }
        return replace(self.masonry, **means)

    def design_masonry(self, code: str) -> Masonry:
        """A check never uses more than the characteristic strength, whatever the code would allow."""
        tensile = self.masonry.tensile_strength
        if code.casefold().startswith("din"):
            tensile = min(tensile, self.code.din_tensile_strength)
        cohesion = min(self.masonry.cohesion, self.code.cohesion)
        return replace(self.masonry, tensile_strength=tensile, cohesion=cohesion)

    def with_values(self, changes: Mapping[str, Any]) -> "Preset":
        """A copy with other values, given by dotted keys such as `variables.wind_load.cov` or nested."""
        tables = asdict(self)
        known = dict(_leaves(tables))
        for key, value in _leaves(changes):
            *path, last = key.split(".")
            checked, table = _checked(key, value, known), tables
            for name in path:
                table = table[name]
            table[last] = checked
        if str(tables["masonry"]["material"]).upper() != self.masonry.material:
            raise InputError(
                f"masonry.material must stay {self.masonry.material}: start from the other preset"
            )
        return _preset(tables)

    def with_file(self, path: FilePath) -> "Preset":
        """A copy with the values of a TOML file, which may hold any of the keys."""
        text = read_text(path)
        try:
            changes = tomllib.loads(text)
            if (version := changes.pop("format", FORMAT_VERSION)) != FORMAT_VERSION:
                raise InputError(f"format is {version!r}, but this wythe reads format {FORMAT_VERSION}")
            return self.with_values(changes)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{source_name(path)}: {error}") from None


def preset(material: str) -> Preset:
    """The thesis's model of CS (calcium silicate), AAC (aerated concrete) or CB (clay brick) masonry."""
    material = choose("material", material, MATERIALS)
    tables = tomllib.loads(resources.files(__package__).joinpath("presets.toml").read_text(encoding="utf-8"))
    common, own = tables["common"], tables[material]
    masonry = common["masonry"] | own["masonry"] | {"material": material}
    return _preset(common | own | {"masonry": masonry, "variables": own["variables"] | common["variables"]})


def _preset(tables: dict[str, Any]) -> Preset:
    require_within("live_to_dead", tables["live_to_dead"], 0, 10)
    choices = ("mann-mueller", "national-annex")
    return Preset(
        masonry=Masonry(**tables["masonry"]),
        code=_built(CodeValues, "code", tables["code"]),
        models={mode: choose(f"models.{mode}", name, choices) for mode, name in tables["models"].items()},
        variables={name: _built(Variable, f"variables.{name}", v) for name, v in tables["variables"].items()},
        live_to_dead=tables["live_to_dead"],
    )


def _built(kind: type, key: str, values: dict[str, Any]) -> Any:
    try:
        return kind(**values)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _leaves(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _checked(key: str, value: Any, known: dict[str, Any]) -> Any:
    if key not in known:
        close = difflib.get_close_matches(key[:100], known, n=1, cutoff=0.5)
        hint = f"did you mean {close[0]}? " if close else ""
        raise InputError(f"unknown key {key[:100]!r}: {hint}`wythe shear preset` prints all keys")
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if type(known[key]) not in (bool, str) and is_number and abs(value) < 1e300:
        return float(value)
    if not isinstance(value, type(known[key])):
        kind = {bool: "true or false", str: "a name"}.get(type(known[key]), "a number")
        raise InputError(f"{key} is {str(value)[:40]!r}: give {kind}")
    return value
