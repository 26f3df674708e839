# yaml-language-server: $schema=../../schemas/scenario.schema.json
# Every kind of device, on a made-up winter day. It also plays with a stepMinutes of 15 or 30.
version: 1
name: all-devices
date: 2024-02-14
timeZone: Europe/Berlin
stepMinutes: 60
grid:
  buyPrice: { file: day.csv, column: Price, offset: 45 }
  sellPrice: { file: day.csv, column: Price }
dso: { rounds: 60 }
vpps:
  - id: suburb
    load: { file: day.csv, column: Load, scale: 0.5 }
    solar: { file: day.csv, column: Solar }
    evFleet: # 80% charged by 07:00
      maxPower: 1.5
      capacity: 9
      availability: { file: day.csv, column: Plugged in }
      driving: { file: day.csv, column: Driving }
      minSoc: { file: day.csv, column: Least charge }
      chargeEfficiency: 0.92
      quadraticCost: 3
    heatPump:
      maxPower: 1
      cop: { file: day.csv, column: COP }
      heatDemand: { file: day.csv, column: Heat }
      capacity: 5
      lossRate: 0.01
      quadraticCost: 3

  - id: works
    load: { file: day.csv, column: Load }
    turbine:
      maxPower: 5
      minPower: 1.5
      ramp: 2.5
      quadraticCost: 4
      linearCost: 85
      startCost: 40
      minUpHours: 3
      minDownHours: 2
    interruptible: { share: 0.1, price: 150 }

  - id: campus
    load: 0.8
    wind: { file: day.csv, column: Wind }
    storage: { maxPower: 1, capacity: 3, quadraticCost: 4 }
    dataCenter:
      id: racks
      billing: once
      basePower: 0.2
      powerAtFullCpu: 1.5
      tasks:
        - { cpu: 0.5, hours: 4, deadline: 7 } # the night's batch
        - { cpu: 0.4, hours: 5, earliest: 8, deadline: 18 } # in office hours
        - { cpu: 0.3, hours: 8 }
