# yaml-language-server: $schema=../../schemas/scenario.schema.json
# Four VPPs on a made-up feeder, which they would push beyond its limits in both directions.
#   stackelgrid run examples/feeder/scenario.yaml
version: 1
name: valley
grid:
  buyPrice:
    [87, 84, 80, 78, 80, 87, 98, 112, 119, 111, 95, 80, 69, 65, 70, 81, 97, 117, 136, 145, 137, 119, 103, 94]
  sellPrice: [42, 39, 35, 33, 35, 42, 53, 67, 74, 66, 50, 35, 24, 20, 25, 36, 52, 72, 91, 100, 92, 74, 58, 49]
dso: { rounds: 60 }
network:
  file: valley.m
  loadScale:
    [
      0.5,
      0.5,
      0.5,
      0.5,
      0.5,
      0.5,
      0.5,
      0.6,
      0.6,
      0.7,
      0.8,
      0.8,
      0.8,
      0.7,
      0.7,
      0.6,
      0.6,
      0.8,
      0.9,
      1.0,
      0.9,
      0.7,
      0.6,
      0.5,
    ]
vpps:
  - id: ridge
    bus: 7
    wind:
      [
        3.4,
        4.2,
        4.8,
        5.0,
        4.8,
        4.2,
        3.4,
        2.6,
        2.0,
        1.6,
        1.4,
        1.3,
        1.2,
        1.2,
        1.2,
        1.2,
        1.2,
        1.2,
        1.3,
        1.5,
        1.8,
        2.2,
        2.5,
        2.7,
      ]
    storage: { maxPower: 1, capacity: 4, quadraticCost: 4 }
  - id: fields
    bus: 14
    solar: [0, 0, 0, 0, 0, 0, 0, 0.1, 0.2, 0.6, 1.6, 3.0, 4.4, 5.0, 4.4, 3.0, 1.6, 0.6, 0.2, 0.1, 0, 0, 0, 0]
    storage: { maxPower: 0.8, capacity: 2, quadraticCost: 5 }
  - id: mill
    bus: 11
    load:
      [
        1.4,
        1.4,
        1.4,
        1.4,
        1.5,
        1.5,
        1.6,
        1.8,
        2.0,
        2.2,
        2.5,
        2.8,
        2.9,
        3.0,
        2.9,
        2.8,
        2.5,
        2.2,
        2.0,
        1.8,
        1.6,
        1.5,
        1.5,
        1.4,
      ]
    turbine: { maxPower: 2.5, quadraticCost: 8, linearCost: 95 }
  - id: village
    bus: 6
    load:
      [
        0.7,
        0.7,
        0.7,
        0.7,
        0.7,
        0.8,
        0.9,
        1.1,
        1.2,
        1.3,
        1.2,
        1.1,
        0.9,
        0.8,
        0.8,
        0.8,
        1.1,
        1.5,
        2.0,
        2.2,
        2.0,
        1.5,
        1.1,
        0.8,
      ]
    turbine: { maxPower: 1.5, quadraticCost: 12, linearCost: 120 }
    interruptible: { share: 0.1, price: 200 }
