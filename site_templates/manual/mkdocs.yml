# The manual's configuration. It is package data, so that an installed copy can build the manual.
site_name: ideos-catalog
use_directory_urls: false
strict: true
hooks: [hooks.py]
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
markdown_extensions:
  - admonition
  - toc:
      permalink: "#"
      toc_depth: 3
nav:
  - Getting started:
      - index.md
      - tutorial.md
      - new-version.md
  - The pipeline:
      - inputs.md
      - instruments.md
      - stitching.md
      - method.md
      - galactic.md
      - ned.md
      - verification.md
      - review.md
      - observables.md
  - Publishing:
      - releases.md
      - website.md
      - life.md
      - hosting.md
  - Reference:
      - glossary.md
      - columns.md
      - settings.md
      - commands.md
      - api.md
      - libraries.md
      - accuracy.md
      - performance.md
      - developing.md
