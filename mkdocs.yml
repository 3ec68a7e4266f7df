site_name: geosolar
site_description: Global radiation anywhere in a region, from station records of sunshine or cloud
copyright: MIT licence. The Swiss pictures show records of MeteoSwiss; the outlines are from Natural Earth.

strict: true
# The pages then open from a folder as well as from a server.
use_directory_urls: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - How to:
      - Read your own spreadsheet: how-to/spreadsheet.md
      - Map a region: how-to/map.md
      - Get values at your sites: how-to/points.md
      - Make a complete series: how-to/series.md
      - Make rasters over time: how-to/grid.md
      - Check the accuracy: how-to/validate.md
      - Use a logger's minute data: how-to/logger.md
  - Topics:
      - From records to radiation: commands.md
      - Ready atlases: ready-atlases.md
      - Python: python.md
      - Records:
          - Input: input.md
          - Yearbooks and other layouts: layouts.md
          - Agency formats: agencies.md
          - Weather files and hourly data: weather-files.md
          - Screening: screening.md
          - Limits on input: limits.md
      - Results:
          - The atlas: atlas.md
          - Report and figures: report.md
          - QGIS: qgis.md
          - QGIS plugin: qgis-plugin.md
          - Crop models: crop-models.md
          - Grids: grids.md
          - Planes and panels: planes.md
          - Terrain: terrain.md
          - Relief and satellites: relief-and-satellites.md
          - Sky indicators: sky.md
      - Background:
          - Methods: methods.md
          - Accuracy: accuracy.md
          - Performance: performance.md
  - Reference:
      - Commands: reference/commands.md
      - Python, geosolar: reference/geosolar.md
      - Python, geosolar.sky: reference/sky.md
      - Glossary: glossary.md
      - Architecture: architecture.md

theme:
  name: material
  # The theme's own fonts would come from the network.
  font: false
  icon:
    logo: material/weather-sunny
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
    - toc.integrate

extra_css: [mkdocs/style.css]
hooks: [docs/mkdocs/command_reference.py]
exclude_docs: |
  *.py
  __pycache__/

markdown_extensions:
  - sane_lists
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_section_style: list
            filters: ["!^_"]
            separate_signature: true
            show_bases: false
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
            line_length: 88
