# yaml-language-server: $schema=../../schemas/scenario.schema.json
# What is an hour of delay worth, in money and in carbon, and how much of that is lost if the data center keeps its work private?
# The traces are made up. In sweep.csv, read baselineVppCost and baselineEmissions.
#   stackelgrid sweep scenario.yaml --from 2024-06-03 --to 2024-06-09 --out runs/delay \
#     --vary vpps.campus.dataCenter.workload.maxDelayHours=0,1,4 --vary vpps.campus.dataCenter.coupling=joint,incentive
version: 1
name: data-center
date: 2024-06-05
timeZone: Europe/Berlin
carryOver: true # work may wait past midnight
grid:
  buyPrice: { file: week.csv, column: Price, offset: 60 }
  sellPrice: { file: week.csv, column: Price }
  carbon: { file: week.csv, column: Carbon }
dso: { rounds: 1 } # the question is about the grid's own prices, so nothing is searched
vpps:
  - id: campus
    load: 0.5
    wind: { file: week.csv, column: Wind }
    dataCenter:
      id: racks
      billing: once
      basePower: 0.6
      powerAtFullCpu: 3
      pue: 1.2
      maxUtilization: 0.9
      workload: { arrivals: { file: week.csv, column: CPU }, flexibleShare: 0.5, maxDelayHours: 4 }
      tasks: { file: tasks.csv }
