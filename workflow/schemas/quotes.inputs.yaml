properties:
  options:
    description: >-
      Option quotes on the main index, with OptionMetrics' rate and dividend files if you have them.
      A path, a pattern such as `quotes/*.csv`, a mapping, or a list of these.
    anyOf: &files
      - &path {type: string, minLength: 1}
      - &mapping
        type: object
        additionalProperties: false
        required: [file]
        properties:
          file: {type: string, minLength: 1, description: The path or pattern.}
          quote_date:
            type: string
            pattern: ^\d{4}-\d{2}-\d{2}$
            description: The trading day of the quotes (YYYY-MM-DD), for a file that does not say.
          expiry:
            type: string
            pattern: ^\d{4}-\d{2}-\d{2}$
            description: The expiry (YYYY-MM-DD), for a file of one chain that does not say.
          symbol:
            type: [string, integer]
            description: The ticker or OptionMetrics secid to keep, if the file holds several.
          strike_scale:
            type: number
            exclusiveMinimum: 0
            description: The listed strike over the true one. By default 1000 for OptionMetrics, else 1.
          date_order: {enum: [dmy, mdy, ymd], description: The order of day and month.}
          decimal: {enum: [".", ","], description: The decimal mark.}
          sheet: {type: string, description: The sheet of a workbook.}
      - {type: array, minItems: 1, items: {anyOf: [*path, *mapping]}}
  second_options:
    description: Option quotes on a second index, such as the FTSE 100, in the same forms as `options`.
    anyOf: *files
