"""The check of the Rust layers must itself be able to fail."""

import shutil
import subprocess
import sys

import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    ("file", "line", "message"),
    [
        ("graph/rows.rs", "use crate::{stop::Stop, mining::{job, miner}};", "not on a lower layer"),
        ("graph/rows.rs", "fn f(_: crate::pattern::Pattern) {}", "not on a lower layer"),
        ("graph/rows.rs", "use super::sparse::Graph;", "a circle"),
        ("graph/rows.rs", "use super::*;", "a circle"),
        ("loose.rs", "", "gives no layer to loose"),
    ],
)
def test_a_wrong_import_is_caught(tmp_path, file, line, message):
    source = shutil.copytree(ROOT / "src", tmp_path / "src")
    with open(source / file, "a") as out:
        out.write(line)
    command = [sys.executable, ROOT / "tools/check_layers.py", source]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, message in done.stderr) == (1, True)
