# The manual as a website: `mkdocs build` writes it to build-manual/, and `mkdocs serve` shows it.
site_name: diskwake
site_description: Relativistic disk torques on a small black hole
site_dir: build-manual
strict: true
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
hooks: [docs/site/hooks.py]
exclude_docs: "site/*\n!site/style.css"
watch: [README.md, tools/python]
extra_css: [site/style.css]

theme:
  name: readthedocs
  highlightjs: false # Pygments colours the code, so a page loads nothing from another host.
  navigation_depth: 3

markdown_extensions:
  - tables
  - toc: {permalink: "#"}
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}

plugins:
  - search
  - mkdocstrings:
      custom_templates: docs/site/templates
      handlers:
        python:
          paths: [tools/python]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 2
            line_length: 100
            members_order: alphabetical
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_members_full_path: true
            show_source: false

nav:
  - Home: index.md
  - Start: [install.md, tutorial.md, which-model.md, changelog.md]
  - Guides: [disks.md, inspirals.md, eccentric.md, interpolation.md, plots.md, cluster.md]
  - Reference: [commands.md, spec.md, results.md, library.md, python.md, performance.md]
  - Theory: [physics.md, method.md, validation.md, reversal.md, bibliography.md]
  - Contributing: [extending.md, development.md]
