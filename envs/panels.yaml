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
  - linearmodels=7.1
  - openpyxl=3.1
  - pyarrow=26.0
  - xlrd=2.0
