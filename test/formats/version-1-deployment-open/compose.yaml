services:
  broker:
    image: nats:2.14.0-alpine
    command:
      - sh
      - /party/compose.sh
    user: 1000:1000
    volumes:
      - ./broker:/party:ro
    restart: on-failure:3
  dso:
    image: ${STACKELGRID_IMAGE:-stackelgrid}
    command:
      - agent
      - dso
      - --config
      - /party/config.json
      - --nats
      - nats://broker:4222
    user: 1000:1000
    volumes:
      - ./dso:/party
    depends_on:
      - broker
    restart: "no"
  vpps-1:
    image: ${STACKELGRID_IMAGE:-stackelgrid}
    command:
      - agent
      - vpp
      - --config
      - /party
      - --nats
      - nats://broker:4222
    user: 1000:1000
    volumes:
      - ./vpps-1:/party
    depends_on:
      - broker
    restart: on-failure:3
  data-center-racks:
    image: ${STACKELGRID_IMAGE:-stackelgrid}
    command:
      - agent
      - data-center
      - --config
      - /party/config.json
      - --nats
      - nats://broker:4222
    user: 1000:1000
    volumes:
      - ./data-center-racks:/party
    depends_on:
      - broker
    restart: on-failure:3
