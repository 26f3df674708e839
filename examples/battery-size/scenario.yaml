# yaml-language-server: $schema=../../schemas/scenario.schema.json
# How large a battery pays for itself? The table, in rows of two hours, and all costs are made up.
# The sheet has no range, so nothing is searched: each run plays the market price with a fee of 40, and with one of 60.
#   stackelgrid sweep scenario.yaml --from 2023-01-01 --to 2023-12-31 --vary vpps.village.storage.capacity=0,4,8,12 --out runs/size
version: 1
name: battery-size
date: 2023-04-12
timeZone: UTC+1
carryOver: true
grid:
  buyPrice: &market { file: year.csv, column: Price }
  sellPrice: *market
dso:
  rounds: 2
  baseline: { fee: 40 }
  sheet: { fee: 60 }
vpps:
  - id: village
    load: { file: year.csv, column: Load }
    solar: { file: year.csv, column: Solar }
    storage:
      maxPower: 2
      capacity: 4
      chargeEfficiency: 0.95
      dischargeEfficiency: 0.95
      wearCost: 10
      capitalCost: { fixed: 20000, perMW: 50000, perMWh: 150000, years: 15, discountRate: 0.05 }
