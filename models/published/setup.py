"""A model with a value for everything, checked."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from models.errors import N_, ModelError
from models.published.declaration import (
    LARGEST,
    OURS,
    PER_WEEK,
    Model,
    Parameter,
    Pulses,
    Remainder,
    Settings,
    State,
    Window,
)

HORIZON = "horizon"
LONGEST_HORIZON = 10_000
PULSE_FIELDS = ("A", "t0", "dt")
_PULSE_NAME = re.compile(r"(A|t0|dt)_([a-z]+)([1-9][0-9]{0,2})?")


@dataclass(frozen=True, eq=False)
class Setup:
    """Made by `configure`. A factor is a parameter, an initial state or a field of a pulse."""

    model: Model
    changes: Settings  # as given, under their proper names
    factors: Mapping[str, Parameter]  # the initial states come first
    values: Mapping[str, float]
    options: Mapping[str, str]
    horizon: int
    stepped: Mapping[str, tuple[Window, ...]] = field(default_factory=dict)

    def changed(self, changes: Settings) -> "Setup":
        return replace(configure(self.model, {**self.changes, **changes}), stepped=self.stepped)

    def with_steps(self, name: str, starts: Sequence[float], levels: Sequence[float]) -> "Setup":
        """A parameter that varies: each level holds from its start, the first from time 0."""
        if name not in {parameter.name for parameter in self.model.parameters}:
            raise _unknown(self.model, name)
        edges = [0.0, *map(float, starts[1:]), math.inf]
        if not all(a < b for a, b in pairwise(edges)):
            raise ModelError("The times must increase, from 0 or later.", field=name)
        windows = tuple(
            Window(_checked(self.factors[name], float(level)), start, end - start)
            for level, (start, end) in zip(levels, pairwise(edges), strict=True)
        )
        return replace(self, stepped={**self.stepped, name: windows})

    def holding(self, levels: Mapping[str, float]) -> "Setup":
        """With these inputs or parameters constant."""
        constant = {name: (Window(level),) for name, level in levels.items()}
        return replace(self, stepped={**self.stepped, **constant})

    def factor(self, name: str) -> Parameter:
        """By any of its spellings."""
        proper = _proper_name(self.model, name)
        if proper not in self.factors:
            raise _unknown(self.model, name)
        return self.factors[proper]

    def pulse_names(self, pulses: Pulses) -> list[tuple[str, str, str]]:
        """The amplitude, start and length of each pulse of one kind."""
        matches = filter(None, map(_PULSE_NAME.fullmatch, self.factors))
        ends = [m[0][2:] for m in matches if m[1] == "A" and m[2] == pulses.suffix]
        return [(f"A_{end}", f"t0_{end}", f"dt_{end}") for end in ends]

    def windows(self, until: float) -> Iterator[tuple[str, Window]]:
        """Every window, with the input or stepped parameter that it adds to."""
        inputs = {source.name: source.windows for source in self.model.inputs}
        for pulses in self.model.pulses:
            inputs[pulses.name] = tuple(Window(*names) for names in self.pulse_names(pulses))
        for name, windows in {**inputs, **self.stepped}.items():
            for window in windows(self.options, until) if callable(windows) else windows:
                yield name, window

    def number(self, term: str | float) -> float:
        return self.values[term] if isinstance(term, str) else term

    def spans(self, until: float) -> Iterator[tuple[str, float, float, float]]:
        """The input, level, start and end of each window that has an effect before `until`."""
        for name, window in self.windows(until):
            level = self.number(window.level) * self.number(window.scale)
            start = self.number(window.start)
            end = start + self.number(window.length)
            if level and start < end and start <= until:
                yield name, level, start, end

    def in_force(self, time: float) -> dict[str, float]:
        """Every parameter and input at `time`."""
        inputs = [source.name for source in self.model.signals]
        values = {**self.values, **dict.fromkeys([*inputs, *self.stepped], 0.0)}
        for name, level, _start, end in self.spans(time):
            if time < end:
                values[name] += level
        return values

    @property
    def initial(self) -> list[float]:
        return [self.values[f"{name}_0"] for name in self.model.state_names]


def configure(model: Model, changes: Settings | None = None) -> Setup:
    """The paper's values but for `changes`, whose numbers may be text."""
    given = {_proper_name(model, name): value for name, value in (changes or {}).items()}
    factors = _factors(model, list(given))
    horizon = Parameter(
        HORIZON, "", "", model.horizon, (1, 1), minimum=1, maximum=LONGEST_HORIZON, whole=True
    )
    choices = {option.name: list(option.choices) for option in model.options}
    numbers: dict[str, float] = {}
    options: dict[str, str] = {}
    for name, value in given.items():
        if name in factors or name == HORIZON:
            numbers[name] = _checked(factors.get(name, horizon), value)
        elif name not in choices:
            raise _unknown(model, name)
        elif value in choices[name]:
            options[name] = str(value)
        else:
            raise ModelError(
                "“{value}” is not an option. Choose one of: {allowed}.",
                field=name,
                value=str(value),
                allowed=choices[name],
            )
    values = {name: numbers.get(name, float(factor.default)) for name, factor in factors.items()}
    for state in model.states:
        if isinstance(state.initial, Remainder) and f"{state.name}_0" not in numbers:
            values[f"{state.name}_0"] = _remainder(state, state.initial, values)
    if model.delay and values[model.delay.first] > values[model.delay.last]:
        raise ModelError(
            "It cannot exceed {name}, which is {value}.",
            field=model.delay.first,
            name=model.delay.last,
            value=values[model.delay.last],
        )
    return Setup(
        model,
        {**numbers, **options},
        factors,
        values,
        {name: options.get(name, allowed[0]) for name, allowed in choices.items()},
        int(numbers.get(HORIZON, model.horizon)),
    )


def _proper_name(model: Model, name: str) -> str:
    """`H_i`, `H_i0` and `H_i(0)` are `H_i_0`, and `A_c1` is `A_c`."""
    name = name.strip()
    for state in model.state_names:
        if name in (state, f"{state}0", f"{state}(0)") and name != "R0":  # that is not a setting
            return f"{state}_0"
    pulse = _PULSE_NAME.fullmatch(name)
    return name[:-1] if pulse and pulse[3] == "1" and model.pulses else name


def _factors(model: Model, given: Sequence[str]) -> dict[str, Parameter]:
    defaults = {p.name: p.default for p in model.parameters}
    defaults |= {
        f"{s.name}_0": s.initial for s in model.states if not isinstance(s.initial, Remainder)
    }
    factors = [
        Parameter(
            f"{s.name}_0",
            s.label,
            s.unit,
            _remainder(s, s.initial, defaults) if isinstance(s.initial, Remainder) else s.initial,
            s.bounds,
            source=s.source,
            maximum=s.maximum,
        )
        for s in model.states
    ]
    factors += model.parameters
    matches = list(filter(None, map(_PULSE_NAME.fullmatch, given)))
    for pulses in model.pulses:
        further = {int(match[3]) for match in matches if match[2] == pulses.suffix and match[3]}
        for number in sorted({1, *further}):
            factors += _pulse_factors(model, pulses, number)
    return {factor.name: factor for factor in factors}


def _pulse_factors(model: Model, pulses: Pulses, number: int) -> list[Parameter]:
    amplitude, start, length = pulses.defaults
    end = pulses.suffix + (str(number) if number > 1 else "")
    fields = (
        (N_("Amplitude"), PER_WEEK, amplitude if number == 1 else 0.0, -LARGEST),
        (N_("Start"), model.time_label, start, 0.0),
        (N_("Duration"), model.time_label, length, 0.0),
    )
    source = pulses.source if number == 1 else OURS
    return [
        Parameter(f"{prefix}_{end}", label, unit, default, bounds, source=source, minimum=minimum)
        for prefix, (label, unit, default, minimum), bounds in zip(
            PULSE_FIELDS, fields, pulses.bounds, strict=True
        )
    ]


def _remainder(state: State, rule: Remainder, values: Mapping[str, float]) -> float:
    total = values[rule.total] if isinstance(rule.total, str) else rule.total
    taken = math.fsum(values[name] for name in rule.less)
    if taken > total * (1 + 1e-12):
        raise ModelError(
            "{names} add up to {taken}, and may add up to {total} at most.",
            field=f"{state.name}_0",
            names=list(rule.less),
            taken=taken,
            total=total,
        )
    return max(total - taken, 0.0)  # only rounding can make it negative


def _checked(factor: Parameter, value: object) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(str(value).replace("−", "-"))
    except ValueError:
        number = math.nan
    above = number > factor.minimum if factor.positive else number >= factor.minimum
    if above and number <= factor.maximum and (not factor.whole or number.is_integer()):
        return number
    if factor.whole:
        text = N_("“{value}” is not possible. Use a whole number from {low} to {high}.")
    elif math.isnan(number) and "," in str(value):
        text = N_("“{value}” is not a number. Write decimals with a point, as in 0.5.")
    elif factor.maximum < LARGEST or abs(number) > LARGEST:
        text = N_("“{value}” is not possible. Use a number from {low} to {high}.")
    elif factor.positive:
        text = N_("“{value}” is not possible. Use a number greater than {low}.")
    elif factor.minimum > -LARGEST:
        text = N_("“{value}” is not possible. Use a number that is {low} or more.")
    else:
        text = N_("“{value}” is not possible. Use a number, positive or negative.")
    raise ModelError(
        text, field=factor.name, value=str(value)[:40], low=factor.minimum, high=factor.maximum
    )


def _unknown(model: Model, name: str) -> ModelError:
    allowed = [*_factors(model, ()), *(option.name for option in model.options), HORIZON]
    return ModelError(
        "The model {model} has no such parameter. It has: {allowed}.",
        field=name[:40],
        model=model.name,
        allowed=allowed,
    )
