"""Small simulated samples of known redshift."""

import numpy as np

from ideos.pipeline.library.training.examples import make_examples
from support.simulated import simulated_header, simulated_source, write_cassis_file

KINDS = ("starburst", "seyfert", "starburst", "quasar")


def _options(number):
    z = float(np.random.default_rng(number).uniform(0.01, 0.15))
    return {"z": z, "snr": 30, "kind": KINDS[number % len(KINDS)], "seed": number}


def simulated_examples(count):
    sources = [simulated_source(f"{n}_0", ra=10.0 + n, **_options(n)) for n in range(count)]
    return make_examples(sources, {f"{n}_0": _options(n)["z"] for n in range(count)})


def write_training_table(folder, count, ztype="SPEC"):
    lines = ["id,file,z,ztype"]
    for n in range(count):
        path = write_cassis_file(folder, simulated_header(f"{n + 1}_0", ra=10.0 + n), **_options(n))
        lines.append(f"=g{n},{path.name},{_options(n)['z']},{ztype}")
    (folder / "sources.csv").write_text("\n".join(lines))
    return folder / "sources.csv"
