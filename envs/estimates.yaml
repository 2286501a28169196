channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - netcdf4=1.7
  - numpy=2.4
  - pandas=3.1
  - scipy=1.17
  - tqdm=4.70
  - xarray=2026.9
  - statsmodels=0.15
