type: object
additionalProperties: false
description: How stock-level files become portfolios.
properties:
  min_price:
    type: number
    minimum: 0
    maximum: 1000
    default: 1.0
    description: Lowest share price on the formation date. The paper's robustness check uses 5.
  breakpoints:
    type: string
    enum: [all, nyse]
    default: all
    description: Stocks that set the deciles of the eight market-data sorts. Other sorts use NYSE.
  settlement:
    type: string
    enum: [close, open]
    default: close
    description: Hold to the expiry day's close, or to its open as the paper does (needs opening prices).
  characteristic_months:
    type: integer
    minimum: 1
    maximum: 120
    default: 18
    description: Months for which a value from the file of characteristics stays in use.
