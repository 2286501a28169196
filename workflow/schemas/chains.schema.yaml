description: How option chains become moments and densities.
type: object
additionalProperties: false
properties:
  recovery_min_bid:
    type: number
    minimum: 0
    default: 0
    description: The lowest bid used for corridor moments, in index points. Zero bids never count.
  cdi_min_bid:
    type: number
    minimum: 0
    default: 0.375
    description: The bid, in index points, that a quote must exceed to enter the CDI paper's smile.
  pareto_tails:
    enum: [three_points, price]
    default: three_points
    description: >-
      Fit the CDI paper's tails to three points of the density, as it does, or to the option price
      where each tail joins, which keeps the mass at one and the mean at the forward.
  nonlinear_min_bid:
    type: number
    minimum: 0
    default: 0.5
    description: The lowest bid that enters the non-linear paper's smile, in index points.
  nonlinear_needs_volume:
    type: boolean
    default: true
    description: >-
      Whether that smile drops quotes with no trade that day, as the paper does. Turn it off for a
      vendor whose volumes are incomplete.
  kurtosis_ratio:
    type: number
    minimum: 1.7
    maximum: 10
    default: 2.1
    description: Excess kurtosis over squared skewness of the index-implied log return.
  skewness_decay:
    type: number
    minimum: -0.5
    maximum: 0.5
    default: 0.05
    description: Index-implied skewness is SKEW's times (days / 30) to the minus this power.
