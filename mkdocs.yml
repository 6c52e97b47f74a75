# For `mkdocs serve` while editing docs/. `ideos build` publishes the pages in the site's own theme.
INHERIT: site_templates/manual/mkdocs.yml
site_dir: build/manual
hooks: [site_templates/manual/hooks.py]
theme:
  name: mkdocs
  highlightjs: false
