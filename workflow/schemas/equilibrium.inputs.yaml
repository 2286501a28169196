properties:
  consumption_states:
    type: object
    additionalProperties: false
    minProperties: 1
    description: Filtered consumption shocks or states for Figure 6 of the non-linear study.
    properties:
      monthly: {$ref: "#/$defs/file"}
      quarterly: {$ref: "#/$defs/file"}
