description: Reading files of option quotes.
type: object
additionalProperties: false
properties:
  keep:
    enum: [auto, all, papers]
    default: auto
    description: >-
      Which rows are kept. `papers` keeps the standard monthly contracts on the dates that the
      studies use; `auto` keeps all rows of up to a million, and acts as `papers` above that.
