recovery:
  resamples: 200
  grid_points: 17
