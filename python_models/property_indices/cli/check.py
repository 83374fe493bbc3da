"""`propindex check`, and the same check as the first step of a build."""

import json
from pathlib import Path
from typing import Any

from property_indices.cli.terminal import say, say_table
from property_indices.common.databases import address_of
from property_indices.common.errors import InputError
from property_indices.common.text import command_line
from property_indices.loading.check import Checked, check_input


def run_check(data_dir: Path, variables: dict[str, Any]) -> None:
    given = {name: value for name, value in variables.items() if value is not None}
    if given["output_dir"].resolve() == data_dir.resolve():
        given["output_dir"] = data_dir / "output"
    checked = _check(given | {"data_dir": data_dir})
    say_table(
        ["file", "holds", "layout", ">rows checked"],
        (
            [
                *(file.name, file.kind, file.layout),
                f"{file.rows:,}"
                if file.is_whole
                else f"first {file.rows:,}"
                if file.rows
                else "header",
            ]
            for file in checked.files
        ),
    )
    faults = [file.fault for file in checked.files if file.fault]
    for text in checked.notices:
        say(f"Warning: {text}")
    if faults:
        raise InputError("\n".join(faults))
    indices = ", ".join(checked.indices) or "the shipped ones that have input"
    say(f"\nIndices: {indices}.\nNo mistake was found. The build checks the rest of the rows.")


def check_before_building(variables: dict[str, Any]) -> None:
    """Stop only for what is sure to stop the build. The rest of a file may outweigh its start."""
    checked = _check(variables)
    if to := checked.publish_to:
        address_of(to.connection, to.driver, "publish_to")
    doubtful = [file for file in checked.files if file.fault]
    if certain := [str(file.fault) for file in doubtful if file.is_whole]:
        raise InputError("\n".join(certain))
    for file in doubtful:
        say(f"Warning: {file.fault}", err=True)


def _check(variables: dict[str, Any]) -> Checked:
    try:
        return check_input(json.dumps(variables, default=str))
    except InputError as error:
        data_dir = variables["data_dir"]
        if variables.get("config") or any(data_dir.glob("indices.y*")):
            raise
        raise InputError(
            f"{error}\nTo have indices.yml written for you: {command_line('init', data_dir)}"
        ) from None
