$schema: https://json-schema.org/draft/2020-12/schema
description: The top level of the config. Each other *.schema.yaml file adds a block of settings.
type: object
additionalProperties: false
required: [build, raw_dir, download, seed, datasets]
properties:
  build:
    type: array
    items: {type: string}
    minItems: 1
    description: The data sets that a bare `snakemake` builds, and that `archive` packs.
  raw_dir:
    type: string
    minLength: 1
    description: The folder of public raw files, in french/, fred/, cboe/, aqr/ and verdelhan/.
  download:
    type: boolean
    description: Whether a public file that `raw_dir` lacks is downloaded.
  download_attempts:
    type: integer
    minimum: 1
    maximum: 20
    description: How often a download is tried.
  download_timeout:
    type: number
    exclusiveMinimum: 0
    description: Seconds of silence after which an attempt is given up.
  mirrors:
    type: object
    additionalProperties: false
    description: Another address for a source, with `{name}` for the file's stem.
    properties:
      french: {type: string}
      fred: {type: string}
      cboe: {type: string}
      aqr: {type: string}
      verdelhan: {type: string}
  redistributable:
    type: array
    items: {enum: [french, fred, cboe, aqr, verdelhan]}
    description: The public sources whose files, and the panels that restate them, may go into the archive.
  seed:
    type: integer
    minimum: 0
    description: The seed of every random draw.
  datasets:
    type: object
    maxProperties: 50
    description: Your data sets, by name.
    propertyNames:
      pattern: ^(?!(all|everything|archive|verify|download|(study_)?scorecard|inventory|report_page|pdf)$)[A-Za-z][A-Za-z0-9_-]{0,63}$
      description: A data set's name is a letter, then letters, digits, _ or -, and not the name of a rule.
    additionalProperties: {$ref: "#/$defs/dataset"}

$defs:
  file:
    description: A path, or a mapping with `file` and what cannot be inferred from it.
    anyOf:
      - {type: string, minLength: 1}
      - type: object
        additionalProperties: false
        required: [file]
        properties:
          file: {type: string, minLength: 1, description: The path.}
          units:
            enum: [percent, decimal, gross]
            description: How a return of 2% is written (2, 0.02 or 1.02).
          excess: {type: boolean, description: Whether the risk-free rate is already subtracted.}
          quote_date:
            type: string
            pattern: ^\d{4}-\d{2}-\d{2}$
            description: The day of the quotes (YYYY-MM-DD), for a file that does not say.
          date_order: {enum: [dmy, mdy, ymd], description: The order of day and month.}
          decimal: {enum: [".", ","], description: The decimal mark.}
          sheet: {type: string, description: The sheet of a workbook.}
  dataset:
    type: object
    additionalProperties: false
    properties:
      extends:
        type: string
        description: The data set that supplies whatever this one does not name.
      french_dir:
        type: string
        description: A folder of French files, such as a later vintage, searched before `raw_dir`.
      test_assets:
        type: object
        maxProperties: 100
        additionalProperties: {$ref: "#/$defs/file"}
        description: Sets of test assets, by name. Each file has a date column, then one column of returns per asset.
      factors:
        type: object
        maxProperties: 100
        additionalProperties: {$ref: "#/$defs/file"}
        description: Factor models, by name. Each file has a date column, then one column per factor, and may have `RF`.
      riskfree:
        $ref: "#/$defs/file"
        description: A file with the risk-free return of each period, if no factor file has `RF`.
      redistributable:
        type: boolean
        description: Whether the files that this data set names may go into the archive.
