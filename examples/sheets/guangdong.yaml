# yaml-language-server: $schema=../../schemas/scenario.schema.json
# Guangdong's time-of-use rule as a sheet, as reported second-hand: check the rule before you rely on it.
# Valley 0–8 h, peak 10–12 h and 14–19 h, otherwise flat, with peak : flat : valley = 1.7 : 1 : 0.38. Feed-in earns the
# coal benchmark of 453 CNY/MWh. That is above the valley's price, where a VPP could buy and sell again, so it is lowered there.
# The DSO searches the flat price and a peak charge. Those ranges, today's price of 700 and the fleet are made up.
#   stackelgrid run guangdong.yaml --out runs/guangdong
version: 1
name: guangdong-sheet
currency: CNY
grid: { buyPrice: 550, sellPrice: 453 }
dso:
  objective: peak
  baseline: { price: 700, feedInPrice: 453 }
  billNeutral: true
  sheet:
    price: { min: 460, max: 800 }
    feedInPrice: 453
    peakCharge: { min: 0, max: 3000 }
    windows:
      - { name: valley, from: '00:00', to: '08:00', factor: 0.38, feedInPrice: 170 }
      - { name: morning peak, from: '10:00', to: '12:00', factor: 1.7 }
      - { name: afternoon peak, from: '14:00', to: '19:00', factor: 1.7 }
vpps:
  - id: factories
    load: [4, 4, 4, 4, 4, 4.5, 5, 6, 8, 9, 9, 8.5, 7, 8, 9, 9, 9, 8, 7, 6, 5.5, 5, 4.5, 4]
    turbine: { maxPower: 4, ramp: 3, quadraticCost: 80, linearCost: 720 }
    interruptible: { share: 0.1, price: 1400 }
  - id: campus
    load: [2, 2, 2, 2, 2, 2, 2.5, 3, 4, 4.5, 4.5, 4.5, 4, 4, 4.5, 4.5, 4.5, 4, 4, 3.5, 3, 2.5, 2, 2]
    storage: { maxPower: 1.5, capacity: 6, quadraticCost: 40 }
