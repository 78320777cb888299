"""Building, keeping and sharing the table of eccentric rates."""

import pickle

import numpy as np
import pytest
from astro_tools import assert_same, power_law
from rates_tools import ALPHA, BETA, POWER_LAW, SPIN, Still, rates

from diskwake import _core, astro
from diskwake.astro.few.eccentric import nodes

pytestmark = pytest.mark.filterwarnings("ignore::diskwake.astro.DiskWarning")


@pytest.fixture
def fake_nodes(monkeypatch):
    """Replaces the solver, which the tests of the cache do not need. Lists its calls."""
    orbits = []

    def solve(gas, a, e):
        orbits.append((a, e))
        return nodes.Node(-a, -1 - e, "ok", "")

    monkeypatch.setattr(nodes, "solve", solve)
    return orbits


def cached(cache, disk=BETA, x=1.0, **keywords):
    return rates(astro.few_ode(Still, disk, cache=cache, **keywords), 16.0, 0.05, x)


@pytest.mark.parametrize("name", ["folder", "new/file.npz"])
def test_a_cache_is_used_only_for_the_same_table(tmp_path, fake_nodes, monkeypatch, name):
    cache = tmp_path / name
    others = [
        {},
        {"b": 0.5},
        {"x": -1.0},
        {"resolution": 2},
        {"disk": ALPHA},
        {"disk": astro.beta_disk(1e6, SPIN, eddington_ratio=0.2)},
        *({"disk": power_law(p=p), "background": it} for p in (0, 1) for it in (None, "local")),
    ]
    first = []
    for keywords in others:
        fake_nodes.clear()
        first.append(cached(cache, **keywords))
        assert fake_nodes
    fake_nodes.clear()
    assert_same(np.array([cached(cache, **keywords) for keywords in others]), np.array(first))
    assert not fake_nodes
    monkeypatch.setattr(_core, "SOLVER_REVISION", _core.SOLVER_REVISION + 1)
    cached(cache)
    assert fake_nodes


@pytest.mark.parametrize(
    "damage", [lambda it: b"", lambda it: it[:-30], lambda it: it[:300] + b"flip" + it[304:]]
)
def test_a_damaged_cache_is_built_again(tmp_path, fake_nodes, damage):
    cache = tmp_path / "rates.npz"
    first = cached(cache)
    cache.write_bytes(damage(cache.read_bytes()))
    with pytest.warns(astro.DiskWarning, match="is damaged"):
        assert_same(cached(cache), first)
    fake_nodes.clear()
    assert_same(cached(cache), first)
    assert not fake_nodes


def test_an_interrupted_write_leaves_the_cache_whole(tmp_path, fake_nodes, monkeypatch):
    cache = tmp_path / "rates.npz"
    cached(cache)
    before = cache.read_bytes()

    def interrupted(file, **arrays):
        file.write(b"PK")
        raise KeyboardInterrupt

    monkeypatch.setattr(np, "savez_compressed", interrupted)
    with pytest.raises(KeyboardInterrupt):
        cached(cache, b=0.5)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_writer_keeps_what_another_has_added(tmp_path, fake_nodes):
    funcs = [astro.few_ode(Still, BETA, cache=tmp_path) for _ in range(3)]
    for func, a in zip((funcs[0], funcs[1], funcs[0]), (12.0, 50.0, 200.0), strict=True):
        rates(func, a, 0.05)
    fake_nodes.clear()
    for a in 12.0, 50.0, 200.0:
        rates(funcs[2], a, 0.05)
    assert not fake_nodes


def test_a_cache_keeps_the_tables_of_another_revision(tmp_path, fake_nodes, monkeypatch):
    cache = tmp_path / "rates.npz"
    with monkeypatch.context() as earlier:
        earlier.setattr(_core, "SOLVER_REVISION", _core.SOLVER_REVISION - 1)
        cached(cache)
    with np.load(cache) as archive:
        ((name, before),) = archive.items()
    cached(cache)
    with np.load(cache) as archive:
        assert len(archive.files) == 2
        assert archive[name].tobytes() == before.tobytes()


def test_the_copies_that_a_worker_gets_build_their_table_once(fake_nodes):
    sent = pickle.dumps(astro.few_ode(Still, BETA))
    first = rates(pickle.loads(sent), 16.0, 0.05)
    fake_nodes.clear()
    assert_same(rates(pickle.loads(sent), 16.0, 0.05), first)
    assert not fake_nodes
    rates(pickle.loads(pickle.dumps(astro.few_ode(Still, BETA, b=0.5))), 16.0, 0.05)
    assert fake_nodes


@pytest.mark.parametrize("e", [0.0, 0.05])
def test_rows_that_are_too_uncertain_are_not_used_or_cached(tmp_path, e):
    for _ in range(2):
        func = astro.few_ode(Still, POWER_LAW, cache=tmp_path, m_max=1, workers=1)
        with pytest.raises(astro.NoTorqueError, match=r"^too_uncertain"):
            rates(func, 16.0, e)


def test_the_progress_bar(fake_nodes, capsys):
    cached(None)
    assert not capsys.readouterr().err
    cached(None, progress=True)
    assert "100%" in capsys.readouterr().err
