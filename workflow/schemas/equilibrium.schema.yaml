type: object
additionalProperties: false
description: The long-run risks model of the non-linear study. Parameters are monthly.
properties:
  parameters:
    type: object
    additionalProperties: false
    description: Preferences, and the dynamics of consumption and dividends.
    properties:
      discount:
        {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.998, description: "Time discount factor δ."}
      risk_aversion:
        {type: number, exclusiveMinimum: 0, maximum: 50, default: 10.0, description: "Relative risk aversion γ; not exactly 1."}
      substitution:
        {type: number, minimum: 0.1, maximum: 10, default: 1.5, description: "Elasticity of intertemporal substitution ψ; not exactly 1."}
      mean_growth:
        {type: number, minimum: -0.01, maximum: 0.01, default: 0.0015, description: "Mean log growth μ."}
      growth_persistence:
        {type: number, minimum: 0, exclusiveMaximum: 1, default: 0.979, description: "Persistence ρ of expected growth."}
      growth_shock_size:
        {type: number, minimum: 0, maximum: 0.2, default: 0.044, description: "Size ρ_e of shocks to expected growth."}
      leverage:
        {type: number, minimum: 0, maximum: 10, default: 1.0, description: "Loading φ of dividends on expected growth."}
      dividend_exposure:
        {type: number, minimum: 0, maximum: 10, default: 2.6, description: "Loading π of dividends on the consumption shock."}
      dividend_shock_size:
        {type: number, minimum: 1, maximum: 10, default: 4.5, description: "Size ρ_d of the dividends' own shock."}
  variance:
    type: object
    additionalProperties: false
    description: The GARCH variance of consumption growth.
    properties:
      news:
        {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.04, description: "Response a to a squared shock."}
      shift:
        {type: number, minimum: -3, maximum: 3, default: -0.5, description: "The shock h at which variance responds least."}
      persistence:
        {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1, default: 0.992, description: "b + a (1 + h²)."}
      cap:
        {type: number, exclusiveMinimum: 1, maximum: 100, default: 5.0, description: "Upper limit, in multiples of the mean variance."}
  caps:
    type: array
    items: {type: number, exclusiveMinimum: 1, maximum: 100}
    minItems: 1
    maxItems: 50
    uniqueItems: true
    default: [2, 3, 5, 7, 10, 15, 20, 30]
    description: The caps that table_cap compares.
  grid:
    type: object
    additionalProperties: false
    description: Accuracy of the solution.
    properties:
      growth_points:
        {type: integer, minimum: 5, maximum: 15, default: 7, description: Grid points for expected growth.}
      variance_points:
        {type: integer, minimum: 10, maximum: 120, default: 40, description: Grid points for the variance.}
      consumption_nodes:
        {type: integer, minimum: 7, maximum: 161, default: 21, description: Quadrature nodes for the consumption shock.}
  start:
    type: [string, "null"]
    pattern: "^[0-9]{4}-(0[1-9]|1[0-2])$"
    default: null
    description: First month of consumption growth (YYYY-MM); null is the paper's 1959-02.
  end:
    type: [string, "null"]
    pattern: "^[0-9]{4}-(0[1-9]|1[0-2])$"
    default: null
    description: Last month of consumption growth (YYYY-MM); null is the paper's 2019-12.
  nondurables_share:
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.23
    description: >-
      Nondurables' share of US spending on nondurables and services in 2017. The default is an
      assumption, not computed from data.
