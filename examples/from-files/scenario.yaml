# yaml-language-server: $schema=../../schemas/scenario.schema.json
# Three VPPs on made-up tables that cover 6 to 12 May 2024. Replace the tables with your own.
#   Check:     stackelgrid validate scenario.yaml
#   One day:   stackelgrid run scenario.yaml --out runs/first
#   The week:  stackelgrid run scenario.yaml --from 2024-05-06 --to 2024-05-12 --out runs/week
version: 1
name: from-files
currency: EUR # a label; nothing is converted
date: 2024-05-08 # the day to read from the tables
timeZone: Europe/Berlin # where that day starts and ends
stepMinutes: 60 # or 15 or 30; finer rows are averaged and coarser ones held

# A series is one number, a list with one number per step, or a column of a CSV, TSV or xlsx file.
# `column` is a header or its unique start. The header's unit is converted, then come `scale` and `offset`.
grid:
  buyPrice: { file: prices.csv, column: Day-ahead, offset: 40 } # the DSO pays the market price plus fees
  sellPrice: { file: prices.csv, column: Day-ahead } # and is paid the market price

dso:
  objective: settled # revenue after the wind's errors are paid for; or dayAhead, or cooperative
  rounds: 60 # the most tariffs to try

# Power is in MW, energy in MWh, costs per MWh. Every device is optional.
vpps:
  - id: town
    load: { file: loads.csv, column: Town } # in kW in the file
    solar: { file: weather.csv, column: Solar }
    turbine: { maxPower: 4, ramp: 2, quadraticCost: 6, linearCost: 70 }
    interruptible: { share: 0.1, price: 150 } # a tenth of the load can be shed at this price

  - id: farm
    load: 0.5
    wind: { file: weather.csv, column: Wind }
    storage: { maxPower: 1, capacity: 3, quadraticCost: 4, chargeEfficiency: 0.95, dischargeEfficiency: 0.95 }

  - id: campus
    load: { file: loads.csv, column: Campus }
    wind: { file: weather.csv, column: Wind, scale: 0.4 } # a smaller site in the same wind
    turbine: { maxPower: 2, quadraticCost: 10, linearCost: 80 }
    dataCenter:
      id: racks
      billing: once # its power counts once in its host's cost
      basePower: 0.2
      powerAtFullCpu: 1
      tasks: # each needs a share of the CPU for some hours of the day
        - { cpu: 0.4, hours: 6 }
        - { cpu: 0.3, hours: 10 }
