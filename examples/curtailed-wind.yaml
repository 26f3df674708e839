# yaml-language-server: $schema=../schemas/scenario.schema.json
# A made-up day on which the wind incentive matters. The afternoon's wind exceeds what the coast may export, but prices are
# lowest at night, so a data center that follows them alone leaves that wind unused. docs/paper.md has the figures.
version: 1
name: curtailed-wind
grid:
  buyPrice:
    [
      85,
      82,
      79,
      78,
      81,
      88,
      99,
      109,
      114,
      111,
      105,
      101,
      100,
      101,
      101,
      103,
      108,
      116,
      121,
      120,
      114,
      104,
      96,
      91,
    ]
  sellPrice: [40, 37, 34, 33, 36, 43, 54, 64, 69, 66, 60, 56, 55, 56, 56, 58, 63, 71, 76, 75, 69, 59, 51, 46]
dso: { windIncentive: 80, rounds: 60 }
vpps:
  - id: coast
    load: 0.5
    wind:
      [
        2.4,
        2.5,
        2.6,
        2.7,
        2.7,
        2.5,
        2.4,
        2.4,
        2.6,
        2.9,
        3.6,
        4.5,
        5.6,
        6.7,
        7.5,
        7.8,
        7.5,
        6.7,
        5.6,
        4.5,
        3.6,
        2.9,
        2.5,
        2.3,
      ]
    tradeLimit: 4
    dataCenter:
      id: racks
      coupling: incentive
      billing: once
      basePower: 0.3
      powerAtFullCpu: 3
      tasks:
        - { cpu: 0.4, hours: 6 }
        - { cpu: 0.3, hours: 8 }
        - { cpu: 0.3, hours: 4 }
  - id: town
    load:
      [
        3.0,
        3.0,
        3.0,
        3.1,
        3.2,
        3.4,
        3.6,
        4.0,
        4.4,
        4.8,
        5.1,
        5.2,
        5.1,
        4.8,
        4.5,
        4.4,
        4.5,
        5.1,
        5.7,
        5.9,
        5.5,
        4.7,
        3.9,
        3.4,
      ]
    turbine: { maxPower: 4, quadraticCost: 6, linearCost: 65 }
