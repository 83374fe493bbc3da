"""Let `init` describe several folders, each alone, and build all their indices at once."""

import json
import shutil

from builds import build, write_config
from cli.commands import invoke
from property_indices.reading.documents import read_yaml


def init(folder):
    said = invoke("init", folder).output
    return read_yaml(folder / "indices.yml", "indices.yml"), said


def copy_in(work, folder):
    target = work / "input" / folder.name
    shutil.copytree(folder, target, copy_function=shutil.copyfile)
    target.chmod(0o755)


def build_each(work):
    """Each folder in `work/input` becomes a market, and its name the start of its indices' ids."""
    sources, indices = [], []
    for folder in sorted(path for path in (work / "input").iterdir() if path.is_dir()):
        config, _ = init(folder)
        (folder / "indices.yml").unlink()
        market = {"market": folder.name}
        for one in config["sources"]:
            constants = one.get("constants", {}) | market
            sources.append(one | {"files": f"{folder.name}/{one['files']}", "constants": constants})
        for one in config["indices"]:
            where = one.get("where", {}) | market
            indices.append(one | {"id": f"{folder.name}_{one['id']}", "where": where})
    write_config(work / "input", **json.loads(json.dumps(dict(sources=sources, indices=indices))))
    return build(work)
