# yaml-language-server: $schema=../schemas/scenario.schema.json
# Guangdong's tariff periods, as reported second-hand: valley 0–8 h, peak 10–12 h and 14–19 h, otherwise flat, with
# peak : flat : valley = 1.7 : 1 : 0.38. The flat selling price is the coal benchmark of 453 CNY/MWh.
# The flat buying price of 700, the same ratios for selling, and the whole fleet are made up.
version: 1
name: guangdong
currency: CNY
grid:
  # prettier-ignore
  buyPrice: [266, 266, 266, 266, 266, 266, 266, 266, 700, 700, 1190, 1190, 700, 700, 1190, 1190, 1190, 1190, 1190, 700, 700, 700, 700, 700]
  # prettier-ignore
  sellPrice: [172, 172, 172, 172, 172, 172, 172, 172, 453, 453, 770, 770, 453, 453, 770, 770, 770, 770, 770, 453, 453, 453, 453, 453]
vpps:
  - id: factories
    load: [4, 4, 4, 4, 4, 4.5, 5, 6, 8, 9, 9, 8.5, 7, 8, 9, 9, 9, 8, 7, 6, 5.5, 5, 4.5, 4]
    solar: [0, 0, 0, 0, 0, 0, 0.3, 1, 2, 3, 3.8, 4.2, 4.2, 3.8, 3, 2, 1, 0.3, 0, 0, 0, 0, 0, 0]
    turbine: { maxPower: 6, ramp: 3, quadraticCost: 50, linearCost: 650 }
    interruptible: { share: 0.1, price: 1400 }
  - id: coast
    load: 1
    wind: [5, 5.5, 6, 6, 5.5, 5, 4.5, 4, 3.5, 3, 3, 3.5, 4, 4.5, 5, 5.5, 5.5, 5, 4.5, 4, 4, 4.5, 5, 5]
    storage:
      { maxPower: 1.5, capacity: 4, quadraticCost: 40, chargeEfficiency: 0.95, dischargeEfficiency: 0.95 }
  - id: campus
    load: [2, 2, 2, 2, 2, 2, 2.5, 3, 4, 4.5, 4.5, 4.5, 4, 4, 4.5, 4.5, 4.5, 4, 4, 3.5, 3, 2.5, 2, 2]
    wind: [3, 3, 3.5, 3.5, 3, 2.5, 2, 2, 1.5, 1, 1, 1, 1.5, 2, 2, 2.5, 2.5, 2, 2, 2, 2.5, 2.5, 3, 3]
    turbine: { maxPower: 4, ramp: 2, quadraticCost: 80, linearCost: 550 }
    dataCenter:
      id: cloud
      billing: once
      basePower: 0.3
      powerAtFullCpu: 1.5
      maxUtilization: 0.95
      tasks:
        [{ cpu: 0.3, hours: 10 }, { cpu: 0.25, hours: 8 }, { cpu: 0.4, hours: 6 }, { cpu: 0.2, hours: 14 }]
