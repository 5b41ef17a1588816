# pip install ".[docs]", then `mkdocs build` writes site/, and `mkdocs serve` shows it.
site_name: exactlp
site_description: Linear and integer programming in exact arithmetic, with a proof for every answer
strict: true
use_directory_urls: false
hooks: [docs/hooks.py]
exclude_docs: |
  /hooks.py
  __pycache__/
not_in_nav: |
  /examples/
  /exactlp/
watch: [examples, proofs]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false # it would come from the network; Pygments colours the code instead
  navigation_depth: 2
extra_css: [pygments.css, site.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_options: { warnings: false } # one entry may describe several arguments
            docstring_section_style: list
            filters: ["!^_"]
            merge_init_into_class: true
            show_bases: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: { permalink: true, toc_depth: 3 }

nav:
  - Start: README.md
  - Tutorials:
      - tutorials/certify.md
      - tutorials/audit.md
      - tutorials/teach.md
  - How-to guides:
      - how-to/modeling.md
      - how-to/integer.md
      - how-to/logic.md
      - how-to/lazy-rows.md
      - how-to/libraries.md
      - how-to/drop-in.md
      - how-to/parallel.md
      - how-to/batch.md
      - how-to/check.md
      - how-to/claims.md
      - how-to/lean.md
      - how-to/audit.md
      - how-to/infeasible.md
      - how-to/sensitivity.md
      - how-to/explain.md
      - how-to/tableau.md
  - Reference:
      - reference/glossary.md
      - cli.md
      - api.md
      - docstrings/exactlp.md
      - docstrings/modules.md
      - reference/results.md
      - reference/limits.md
      - reference/simplex.md
      - reference/methods.md
      - reference/explain.md
      - reference/bits.md
      - reference/model-files.md
      - reference/audit.md
      - reference/certificates.md
      - reference/integer-proofs.md
      - reference/vipr.md
  - Explanation:
      - architecture.md
      - performance.md
      - explanation/large-lps.md
      - explanation/methods.md
      - explanation/integer.md
      - explanation/combinatorial.md
  - Lessons:
      - Overview: lessons/README.md
      - lessons/vertices.md
      - lessons/elimination.md
      - lessons/perturbation.md
      - lessons/rounding.md
      - lessons/pricing.md
      - lessons/seidel.md
      - lessons/perceptron.md
      - lessons/floats.md
  - Proofs:
      - Overview: proofs/README.md
      - proofs/certificates.md
      - proofs/integer.md
      - proofs/logic.md
      - proofs/solutions.md
      - proofs/lean.md
      - proofs/bounds.md
      - proofs/recovery.md
      - proofs/ellipsoid.md
      - proofs/oracles.md
      - proofs/perceptron.md
  - Project:
      - CHANGELOG.md
      - CONTRIBUTING.md
