properties:
  index:
    $ref: "#/$defs/file"
    description: >-
      The daily history of the options' underlying, with the columns `date`, `close` and, if you
      have the official values on expiry days, `settlement`.
  second_index:
    $ref: "#/$defs/file"
    description: The same for the underlying of `second_options`.
  vix:
    $ref: "#/$defs/file"
    description: A daily volatility index in percent a year, with the columns `date` and `close`.
