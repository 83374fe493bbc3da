# Our reading of McAllister and Fuerst's methodology for the RICS Cyprus Property Price Index.
# docs/families/cyprus.md lists what we chose where it is silent.
indices:
  - &cyprus
    id: cyprus_value
    name: Cyprus market values
    method: panel
    measure: value
    frequency: quarterly
    where: {market: cyprus}
    by: [city, category, [city, category]]

  - <<: *cyprus
    id: cyprus_rent
    name: Cyprus market rents
    measure: rent
