"""Small code files and decoder files that ask for too much, or whose parts have the wrong type."""

import json

import pytest

from sage_gaut import (
    BPDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    OSDDecoder,
    catalog,
    load_code,
    load_decoder,
    save_code,
    save_decoder,
)
from sage_gaut.formats import decoders

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

C = catalog.load("bch-7-4")


@pytest.fixture
def load_changed(tmp_path):
    """Save a code or a decoder, replace some of its parts, and load it."""

    def load(stored, **changes):
        path = tmp_path / "stored.json"
        save, reload = (save_code, load_code) if stored is C else (save_decoder, load_decoder)
        save(stored, path)
        path.write_text(json.dumps(json.loads(path.read_text()) | changes))
        return reload(path)

    return load


def with_components(components):
    return [{"path": {"decoder": component}} for component in components]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"field": 2}, "'field' must be an object, not 2"),
        ({"field": {"degree": 1}}, "'characteristic' is missing"),
        ({"decoding_matrix": {"columns": 3, "rows": [0, 1]}}, "decoding_matrix: a row must be a list"),
        ({"decoding_matrix": {"columns": 3, "rows": [[None]]}}, "each entry of a row must be a whole number"),
        ({"automorphisms": [[0, 1]]}, r"automorphisms\[0\] must be an object"),
        ({"automorphisms": [{"columns": 16384, "rows": [[]] * 64}] * 400}, "wrong shape"),
        ({"punctured": "01"}, "'punctured' must be a list"),
    ],
)
def test_a_code_file_names_its_faulty_part(load_changed, changes, cause):
    with pytest.raises(ValueError, match=f"stored.json: .*{cause}"):
        load_changed(C, **changes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"kind": ["GAED"]}, "'kind' must be a text"),
        ({"kind": "MBBP"}, "'matrices' is missing"),
        ({"kind": "AED", "automorphisms": None, "paths": 5}, "'paths' is unknown"),
        ({"self": 1}, "the argument 'self' is unknown"),
        ({"decoder": 3}, "'decoder' must be an object"),
        ({"automorphisms": 3}, "'automorphisms' must be a list"),
        ({"automorphisms": [{"columns": 16384, "rows": [[]] * 64}] * 400}, "wrong shape"),
        ({"automorphisms": None, "powers": 10_000_000}, "limited to"),
    ],
)
def test_a_decoder_file_names_its_faulty_part(load_changed, changes, cause):
    with pytest.raises(ValueError, match=f"stored.json: .*{cause}"):
        load_changed(GAEDDecoder(C), **changes)


def test_nested_ensembles_count_all_their_paths(load_changed):
    nested = None
    for _ in range(6):
        nested = {"kind": "GAED", "powers": 10, "decoder": nested}
    with pytest.raises(ValueError, match=r"limited to \d+ paths"):
        load_changed(GAEDDecoder(C), decoder=nested)
    for _ in range(40):
        nested = {"kind": "GAED", "powers": 0, "decoder": nested}
    with pytest.raises(ValueError, match="32 within each other"):
        load_changed(GAEDDecoder(C), decoder=nested)


@pytest.mark.parametrize(
    ("limit", "kind", "cause"),
    [
        ("MOST_PATHS", "GAED", "paths"),
        ("MOST_DENSE_BITS", "OSD", "dense"),
        ("MOST_GRAPH_ENTRIES", "BP", "graphs"),
    ],
)
def test_components_are_counted_before_their_ensemble_is_built(load_changed, monkeypatch, limit, kind, cause):
    monkeypatch.setattr(decoders, limit, 200)
    components = [{"kind": kind, "label": str(i)} for i in range(100)]
    with pytest.raises(ValueError, match=f"{cause}.* in all"):
        load_changed(
            EnsembleDecoder(C, [DecodingPath()]), paths=with_components([*components, {"kind": "none"}])
        )


def test_a_component_of_many_paths_is_built_once(load_changed):
    components = [OSDDecoder(C), BPDecoder(C)] * 3
    ensemble = EnsembleDecoder(C, [DecodingPath(decoder=component) for component in components])
    loaded = load_changed(ensemble)
    assert loaded == ensemble
    assert len({id(path.decoder) for path in loaded.paths()}) == 2


def test_a_number_with_thousands_of_digits(tmp_path):
    path = tmp_path / "stored.json"
    save_code(C, path)
    path.write_text(path.read_text().replace('"columns": 7', '"columns": ' + "7" * 5000))
    with pytest.raises(ValueError, match=r"stored\.json: .*thousands of digits"):
        load_code(path)


def test_a_comment_above_a_code_file_is_named_as_its_fault(tmp_path):
    path = tmp_path / "stored.json"
    save_code(C, path)
    path.write_text("// my code\n" + path.read_text())
    with pytest.raises(ValueError, match="line 1: not a whole code file"):
        load_code(path)
