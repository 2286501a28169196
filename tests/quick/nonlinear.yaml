nonlinear:
  bootstrap_draws: 200
