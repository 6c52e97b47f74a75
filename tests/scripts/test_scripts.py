"""The site's JavaScript: its unit tests, which Node runs, and its bundling."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from ideos.builder.release.data.plot_data import _packed
from ideos.builder.site.bundling import bundle

HERE = Path(__file__).parent
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="needs node on PATH")


def node(*arguments):
    run = subprocess.run(
        ["node", *arguments], cwd=HERE, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


@needs_node
@pytest.mark.parametrize("file", sorted(path.name for path in HERE.glob("*.test.js")))
def test_unit_tests_pass(file):
    assert "ok 1" in node("--test", "--test-reporter=tap", file)


@needs_node
def test_the_browser_unpacks_what_the_builder_packs():
    values = np.array([1.5, -2.25, 0, 1e-3, 700])
    script = (
        'import { unpack } from "../../site_templates/scripts/plots/unpack.js";'
        f"console.log(JSON.stringify(await unpack({json.dumps(_packed([values]))})));"
    )
    (unpacked,) = json.loads(node("--input-type=module", "--eval", script))
    assert unpacked == pytest.approx(values, rel=2e-3)


@needs_node
def test_a_bundle_runs_each_module_once_and_after_those_it_imports(tmp_path):
    (tmp_path / "a.js").write_text('export const a = 2;\nconsole.log("a");\n')
    (tmp_path / "b.js").write_text('import {\n  a,\n} from "./a.js";\nexport const b = a + 1;\n')
    (tmp_path / "c.js").write_text(
        'import { b } from "./b.js";\nimport { a } from "./a.js";\nconsole.log(a * b);\n'
    )
    assert node("--eval", bundle(tmp_path / "c.js")) == "a\n6\n"


def test_a_bundle_refuses_two_functions_of_one_name(tmp_path):
    (tmp_path / "a.js").write_text("function draw() {}\n")
    (tmp_path / "b.js").write_text('import "./a.js";\nfunction draw() {}\n')
    with pytest.raises(ValueError, match="declare draw twice"):
        bundle(tmp_path / "b.js")
