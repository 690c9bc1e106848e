"""The papers' models. Each module of `catalogue` declares one, as `MODEL`.

Importing this is quick: SymPy and the compilers load when a model is first solved.
"""

import importlib
import pkgutil
from functools import cache

from models.errors import ModelError
from models.published import catalogue
from models.published.declaration import Model


@cache
def all_models() -> dict[str, Model]:
    names = sorted(module.name for module in pkgutil.iter_modules(catalogue.__path__))
    modules = (importlib.import_module(f"{catalogue.__name__}.{name}") for name in names)
    return {module.MODEL.name: module.MODEL for module in modules}


def get_model(name: str) -> Model:
    if name not in all_models():
        raise ModelError(
            "There is no model “{name}”. The models are: {allowed}.",
            field="model",
            name=name[:40],
            allowed=list(all_models()),
        )
    return all_models()[name]
