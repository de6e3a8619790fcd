# conda supplies Python; the packages are the same pins that `make` installs.
name: fatiguelib
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
