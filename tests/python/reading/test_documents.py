import pytest

from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import resolve
from property_indices.reading import bounds
from property_indices.reading.documents import read_json, read_yaml, write_yaml
from reading.support import write


def yaml_from(folder, content):
    return read_yaml(write(folder, content, "indices.yml"), "indices.yml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1256"])
def test_yaml_is_read_in_any_encoding(encoding, tmp_path):
    assert yaml_from(tmp_path, "name: مرسى دبي\r\n".encode(encoding)) == {"name": "مرسى دبي"}


def test_only_plain_values_are_typed(tmp_path):
    texts = ["010", "1:30", "no", "NO", "on", "2016-01-01", "2016-01", "0x1F", ".inf", "=", "1_0"]
    plain = "[7, -0.5, 1e6, 1_000, true, FALSE, null, ~, '7']"

    assert yaml_from(tmp_path, f"[{', '.join(texts)}]") == texts
    found = yaml_from(tmp_path, plain)
    assert repr(found) == "[7, -0.5, 1000000.0, 1000, True, False, None, None, '7']"
    assert yaml_from(tmp_path, "# nothing\n") is None


CODES = """
sources:
  - files: 1.10
    constants: {zone: 1.10, block: 12E4, dial: +971, version: 1.0, floor: 3}
    values: {zone: {1.1: 1_000, 1.10: 2.50}}
indices:
  - {id: a, name: 2.10, method: median, where: {zone: [1.10, +971], price: {min: 1e3}}}
"""


@pytest.mark.parametrize("is_rewritten", [False, True])
def test_a_number_that_is_used_as_text_stays_as_written(is_rewritten, tmp_path):
    document = yaml_from(tmp_path, CODES)
    if is_rewritten:
        document = read_yaml(write_yaml(tmp_path / "again.yml", document), "again.yml")

    catalogue = resolve(document, "indices.yml")

    [source], index = catalogue.sources, catalogue.entries[0].definition
    assert source.files == ["1.10"]
    assert source.constants == dict(zone="1.10", block="12E4", dial="+971", version="1.0", floor=3)
    assert source.values == {"zone": {1.1: "1_000", "1.10": "2.50"}}
    assert (index.name, index.where["zone"].among) == ("2.10", ["1.10", "+971"])
    assert index.where["price"].min == 1000


def test_yaml_pasted_with_no_break_spaces_is_read(tmp_path):
    assert yaml_from(tmp_path, "a:\n\u00a0\u00a0b:\u00a01\n") == {"a": {"b": 1}}


def test_a_merged_key_may_be_overridden(tmp_path):
    found = yaml_from(tmp_path, "a: &a {x: 1, y: 2}\nb: {<<: *a, x: 3}\nc:\n")

    assert found == {"a": {"x": 1, "y": 2}, "b": {"x": 3, "y": 2}, "c": None}


DOUBLING = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
BAD_YAML = {
    "repeated key": ("a: 1\nb: 2\na: 3\n", "line 3: the key 'a' is given twice, first on line 1"),
    "tab": ("a:\n\tb: 1\n", "line 2: a tab"),
    "open bracket": ("a: [1\nb: 2\n", "line 2.*from line 1"),
    "control character": ("a: 1\nb: \x01\n", "line 2: a character"),
    "python tag": ("a: !!python/name:os.getcwd\n", "line 1"),
    "wrong tag": ("a: !!int x\n", "tag"),
    "deep": ("[" * 5000, "nested deeper"),
    "aliases": (DOUBLING, "expands past"),
    "long aliases": (f"a: &a {'x' * 300_000}\nb: [{'*a, ' * 20_000}]", "limit of 8 MB"),
    "loop": ("a: &a [*a]\n", "alias refers"),
    "large": ("#" * (bounds.YAML_BYTES + 1), "larger than the limit"),
}


@pytest.mark.parametrize("case", BAD_YAML)
def test_bad_yaml_gets_one_message(case, tmp_path):
    content, cause = BAD_YAML[case]

    with pytest.raises(InputError, match=f"^indices.yml.*{cause}"):
        yaml_from(tmp_path, content)


def test_json_may_have_a_byte_order_mark(tmp_path):
    assert read_json(write(tmp_path, '\ufeff{"a": [[1.5]]}'), "map.geojson") == {"a": [[1.5]]}


BAD_JSON = {
    "cut short": ('{"a":\n[1,', "line 2: not valid JSON"),
    "deep": ("[" * 60 + "]" * 60, "nested deeper"),
    "very deep": ("[" * 100_000, "nested deeper"),
    "large": (" " * (bounds.MB + 1), "larger than the limit of 1 MB"),
}


@pytest.mark.parametrize("case", BAD_JSON)
def test_bad_json_gets_one_message(case, tmp_path, monkeypatch):
    monkeypatch.setattr(bounds, "JSON_BYTES", bounds.MB)
    content, cause = BAD_JSON[case]

    with pytest.raises(InputError, match=f"^map.geojson.*{cause}"):
        read_json(write(tmp_path, content), "map.geojson")
