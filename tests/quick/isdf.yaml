isdf:
  draws: 50
