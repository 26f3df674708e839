# yaml-language-server: $schema=../../schemas/scenario.schema.json
# Germany's time-variable grid fee, §14a EnWG module 3, as reported second-hand: check the rule before you rely on it.
# It has three levels. The high one is at most twice the standard fee, for at least two hours a day. The low one is
# 10% to 40% of it. A standard customer pays the same as before; here the fleet's own baseline stands for that customer.
# The standard fee of 80, the hours, the fleet and its tables are made up.
#   stackelgrid run germany-14a.yaml --from 2024-05-06 --to 2024-05-12 --search-to 2024-05-09 --out runs/14a
version: 1
name: germany-14a
date: 2024-05-08
timeZone: Europe/Berlin
grid:
  buyPrice: &market { file: ../from-files/prices.csv, column: Day-ahead }
  sellPrice: *market
dso:
  objective: peak
  baseline: { fee: 80 }
  billNeutral: true
  sheet:
    fee: 80
    windows:
      - { name: high, from: '17:00', to: '21:00', factor: { min: 1, max: 2 } }
      - { name: low, from: '00:00', to: '05:00', factor: { min: 0.1, max: 0.4 } }
vpps:
  - id: homes
    load: { file: ../from-files/loads.csv, column: Town }
    solar: { file: ../from-files/weather.csv, column: Solar, scale: 0.5 }
    storage: { maxPower: 1, capacity: 4, quadraticCost: 60 }
  - id: campus
    load: { file: ../from-files/loads.csv, column: Campus }
    turbine: { maxPower: 1, quadraticCost: 60, linearCost: 170 }
