"""Every test runs against one shared store of example data, unless it asks for its own.

Tests that write surveillance data must use `new_store` or `empty_store`.
"""

import gc
import os
from contextlib import ExitStack
from pathlib import Path

import pytest
import sqlalchemy as sa
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / ".pytest_cache" / "numba"))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)  # each full collection walks every library that any test has loaded

from app.cli import cli  # noqa: E402
from app.i18n import set_language  # noqa: E402
from data.store import open_store  # noqa: E402
from tests.seeds import Seeds  # noqa: E402
from tools.harness import POSTGRES_URL, scratch_postgres  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

SLOWEST_FIRST = {"browser": 0, "operation": 1}
# The one skip that CI allows, as those files are not ours to ship.
NO_SAMPLES = "the real sample files are not here; name their folder in SAMPLES_FOLDER"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The slow folders start first. A file stays in one process, as do all the browser tests."""
    items.sort(key=lambda item: SLOWEST_FIRST.get(item.path.parent.name, len(SLOWEST_FIRST)))
    for item in items:
        group = "browser" if item.path.parent.name == "browser" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") and NO_SAMPLES not in str(report.longrepr):
        report.outcome = "failed"
        report.longrepr = f"CI allows no skip: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def example_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("DATABASE_URL", "ZANCUDO_")) and name != "ZANCUDO_CHROMIUM":
                patch.delenv(name)
        patch.setenv("ZANCUDO_HOME", str(home))
        yield home


@pytest.fixture(autouse=True)
def _spanish_by_default():
    set_language(None)


@pytest.fixture(scope="session")
def seeds(tmp_path_factory):
    with Seeds(tmp_path_factory.mktemp("seeds")) as made:
        yield made


@pytest.fixture(scope="session")
def _postgres_answers():
    try:
        sa.create_engine(POSTGRES_URL, poolclass=sa.NullPool).connect().close()
    except sa.exc.OperationalError:
        pytest.skip("no Postgres answers; name one in ZANCUDO_TEST_POSTGRES")


@pytest.fixture
def postgres_url(_postgres_answers):
    with scratch_postgres() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgres"])
def engine_name(request):
    """The three fixtures below run a test once for each engine.

    Where the engine cannot matter: `@pytest.mark.parametrize("engine_name", ["sqlite"])`.
    """
    return request.param


@pytest.fixture
def unopened_store(engine_name, request, tmp_path, monkeypatch):
    """Points the environment at a store that does not exist yet."""
    monkeypatch.setenv("ZANCUDO_HOME", str(tmp_path / "home"))
    if engine_name == "postgres":
        monkeypatch.setenv("DATABASE_URL", request.getfixturevalue("postgres_url"))


@pytest.fixture
def _own_store(engine_name, request, seeds, tmp_path, monkeypatch):
    def open_copy(with_cases):
        home = tmp_path / "home"
        monkeypatch.setenv("ZANCUDO_HOME", str(home))
        if engine_name == "postgres":
            request.getfixturevalue("_postgres_answers")
            url = stack.enter_context(seeds.postgres(with_cases=with_cases))
            monkeypatch.setenv("DATABASE_URL", url)
        else:
            seeds.home(home, with_cases=with_cases)
        stack.callback(open_store().engine.dispose)
        return open_store()

    with ExitStack() as stack:
        yield open_copy


@pytest.fixture
def new_store(_own_store):
    """The test's own store, with the example cases."""
    return _own_store(with_cases=True)


@pytest.fixture
def empty_store(_own_store):
    """The test's own store, with places and populations but no cases."""
    return _own_store(with_cases=False)


@pytest.fixture
def zancudo():
    """Runs the command in this process: zancudo("place", "68001").stdout."""
    return lambda *arguments, **options: CliRunner().invoke(
        cli, [str(argument) for argument in arguments], catch_exceptions=False, **options
    )


@pytest.fixture
def client():
    from app.server import create_server

    return create_server().test_client()


@pytest.fixture(scope="session")
def samples():
    """Real public files, which are kept beside the repository and not in it."""
    folder = Path(os.environ.get("SAMPLES_FOLDER", ROOT.parent / "shared" / "samples"))
    if not folder.is_dir():
        pytest.skip(NO_SAMPLES)
    return folder
