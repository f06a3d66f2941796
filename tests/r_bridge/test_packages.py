"""The typed calls to SPECIES and vegan, live where they are installed and recorded always."""

import pytest

import pyspecies as ps
import r_bridge
from tests.support import CHOLERA, EDGE, PUBLISHED, named, recorded
from validation import tables


@pytest.fixture(params=["recorded", "live"])
def source(request):
    return request.getfixturevalue("species") if request.param == "live" else recorded()


def test_typed_results(source):
    chao = r_bridge.chao1984(CHOLERA, session=source)
    assert (chao.Nhat, chao.CI, str(chao.call)) == (87, (68, 132), "chao1984(n)")
    assert chao.reply.versions["SPECIES"] == "1.2.0"
    assert r_bridge.ChaoLee1992(CHOLERA, session=source).CI == ((70, 126), (69, 131))
    assert r_bridge.ChaoBunge(named("cholera"), session=source).Nhat == 82
    assert r_bridge.jackknife(CHOLERA, session=source).JackknifeOrder == 2
    assert r_bridge.unpmle(CHOLERA, method="N-P", session=source).Nhat == 89
    assert r_bridge.pcg(CHOLERA, session=source).AlphaModel == 9
    mixture = r_bridge.pnpmle(PUBLISHED["traffic"], session=source)
    assert (mixture.Nhat, mixture.CI, mixture.AlphaModel) == (5496, None, None)
    assert mixture.support == pytest.approx((0.3361, 2.55), abs=1e-3)
    assert sum(mixture.weights) == pytest.approx(1, abs=1e-6)


def test_counts_above_50_are_pooled(source):
    rows = PUBLISHED["beetles_1967_day"]
    result = r_bridge.pnpmle(rows, session=source)
    assert (result.Nhat, result.call.arguments["n"][-2:]) == (307, [[40, 1], [50, 6]])
    with pytest.raises(ps.InputError, match="pool=False"):
        r_bridge.pnpmle(rows, t=50, session=source)


def test_rs_failures_are_typed(source):
    with pytest.raises(r_bridge.RCallError, match="subscript out of bounds"):
        r_bridge.chao1984(EDGE["all_singletons"], session=source)
    with pytest.raises(r_bridge.RTimeoutError):
        r_bridge.pnpmle(EDGE["no_doubletons"], session=source, timeout=1)


def test_a_recording_answers_only_for_its_own_table():
    with pytest.raises(r_bridge.RUnavailableError, match="does not hold"):
        r_bridge.chao1984([*CHOLERA, (5, 1)], session=recorded())


@pytest.mark.parametrize("arguments", [{"t": "15); quit("}, {"conf": float("nan")}, {"n": []}])
def test_bad_arguments_never_reach_r(arguments):
    with pytest.raises(ps.InputError):
        r_bridge.pnpmle(**{"n": CHOLERA, **arguments}, session=recorded())


def test_the_data_sets(species):
    sizes = {
        name: r_bridge.load_dataset(name, session=species).table.observed
        for name in r_bridge.DATASETS
    }
    assert sizes == {
        "butterfly": 620,
        "cottontail": 76,
        "EST": 3126,
        "insects": 124,
        "microbial": 514,
        "traffic": 1621,
    }
    assert (5, 0) in r_bridge.load_dataset("cottontail", session=species).rows
    butterfly = r_bridge.load_dataset("butterfly", session=species)
    assert butterfly.table.open_ended
    assert r_bridge.ChaoLee1992(butterfly, method="ACE", session=species).CI == ((680, 748),)


@pytest.mark.parametrize("name", tables.published())
def test_live_vegan(vegan, name):
    table = named(name)
    result, fit = r_bridge.estimateR(table, session=vegan), ps.chao1_bc(table)
    assert [
        table.observed,
        fit.estimate,
        fit.standard_error,
        ps.ace(table).estimate,
    ] == pytest.approx([result.S_obs, result.S_chao1, result.se_chao1, result.S_ACE], rel=1e-9)
