compare:
  resamples: 200
  histories: 10
