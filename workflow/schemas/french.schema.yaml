description: How the French library's portfolios are read.
type: object
additionalProperties: false
properties:
  weighting:
    enum: [value, equal]
    default: value
    description: The weighting of the monthly test assets (ff25, momentum, reversal, mixed, ff100).
