# `docker compose up` plays the paper's case, writes results/paper-N/ and ends.
# `prepare` and `report` act for the researcher, who owns all parties. Each party sees only its own volume.
x-image: &image
  image: stackelgrid
  pull_policy: never
x-done: &done
  condition: service_completed_successfully
x-follower: &follower
  <<: *image
  depends_on: { prepare: *done }
  restart: on-failure:3

services:
  # The only service that builds the image. The others use it.
  prepare:
    image: stackelgrid
    pull_policy: build
    build: { context: .., dockerfile: deploy/Dockerfile }
    entrypoint: [node, /app/dist/deploy/demo.js, prepare, /parties]
    volumes:
      - broker:/parties/broker
      - dso:/parties/dso
      - vpp1:/parties/vpp-vpp1
      - vpp2:/parties/vpp-vpp2
      - vpp3:/parties/vpp-vpp3
      - dc1:/parties/data-center-dc1

  broker:
    image: nats:2.14.10-alpine
    command: [sh, /party/compose.sh]
    user: '1000:1000'
    volumes: ['broker:/party:ro']
    depends_on: { prepare: *done }
    restart: on-failure:3

  dso:
    <<: *image
    # Its progress is shown, but not its summary: the one of `report` has the VPPs' costs too.
    entrypoint: [sh, -c, 'exec node /app/dist/orchestrator/cli/main.js "$$@" >/dev/null', sh]
    command: [agent, dso, --config, /party/config.json, --nats, 'nats://broker:4222']
    volumes: ['dso:/party']
    depends_on: { prepare: *done }

  vpp1: &vpp
    <<: *follower
    command: [agent, vpp, --config, /party/config.json, --nats, 'nats://broker:4222']
    volumes: ['vpp1:/party']

  vpp2:
    <<: *vpp
    volumes: ['vpp2:/party']

  vpp3:
    <<: *vpp
    volumes: ['vpp3:/party']

  dc1:
    <<: *follower
    command: [agent, data-center, --config, /party/config.json, --nats, 'nats://broker:4222']
    volumes: ['dc1:/party']

  report:
    <<: *image
    entrypoint: [node, /app/dist/deploy/demo.js, collect, /parties, /results]
    # Root only to become the owner of ./results, whoever that is on the host.
    user: '0:0'
    network_mode: none
    volumes:
      - dso:/parties/dso:ro
      - vpp1:/parties/vpp-vpp1:ro
      - vpp2:/parties/vpp-vpp2:ro
      - vpp3:/parties/vpp-vpp3:ro
      - dc1:/parties/data-center-dc1:ro
      - ./results:/results
    depends_on: { dso: *done, broker: *done }

volumes: { broker: {}, dso: {}, vpp1: {}, vpp2: {}, vpp3: {}, dc1: {} }
