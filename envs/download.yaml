channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pooch=1.9
  - requests=2.34
  - tqdm=4.70
