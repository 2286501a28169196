properties:
  conditioning:
    $ref: "#/$defs/file"
    description: >-
      Conditioning variables for the information SDF: a date column, then one column per variable,
      dated in the month at whose end the value is known.
