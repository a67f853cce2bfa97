name: mdvrp
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  # Snakemake is not on conda-forge, so it comes through pip with the rest.
  - pip:
      - --constraint requirements.lock
      - --editable .[dev]
