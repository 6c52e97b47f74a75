"""Writes band_shape.csv: python data/train_bands.py SOURCES.csv, from its rows of set galaxy."""

import csv
import sys
from pathlib import Path

import ideos
from ideos.pipeline.observables.training import shape_table

if __name__ == "__main__":
    table = Path(sys.argv[1])
    rows = csv.DictReader(table.read_text(encoding="utf-8").splitlines())
    galaxies = [
        (ideos.read_spectrum(table.parent / row["file"]), float(row["z"]))
        for row in rows
        if row["set"] == "galaxy"
    ]
    Path(__file__).with_name("band_shape.csv").write_text(shape_table(galaxies), encoding="utf-8")
