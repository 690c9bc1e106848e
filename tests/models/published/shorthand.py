from models.published import all_models, get_model
from models.published.declaration import Model, Parameter, State, StateSum
from models.published.setup import configure

NAMES = list(all_models())


def setup_of(name, /, **changes):
    return configure(get_model(name), changes)


def toy(states, parameters, **more):
    """A model from {name: (initial, rate)} and {name: default}. Its first state is the output."""
    first = next(iter(states))
    return Model(
        name="toy",
        title="",
        summary="",
        citation="",
        source="",
        time_unit="week",
        horizon=4,
        states=tuple(
            State(name, "", "", initial, (0, 1), rate, panel="")
            for name, (initial, rate) in states.items()
        ),
        parameters=tuple(
            Parameter(name, "", "", default, (0, 1), minimum=-1e9)
            for name, default in parameters.items()
        ),
        output=StateSum(first, "", (first,)),
        free=(),
        **more,
    )
