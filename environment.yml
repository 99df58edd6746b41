# Python, Quarto and the package, for conda and Binder: `conda env create`, then `quarto render`.
name: smallfisheries
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.15
  - quarto>=1.9
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[jupyter]
