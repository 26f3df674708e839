FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
ENV NPM_CONFIG_LOGLEVEL=error NPM_CONFIG_UPDATE_NOTIFIER=false
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json tsconfig.build.json ./
COPY scripts scripts
COPY protocol protocol
COPY agents agents
COPY orchestrator orchestrator
COPY deploy deploy
RUN node scripts/build.js && npm prune --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY examples/paper.json examples/
# Copies keep the host's modes, which may shut other users out.
RUN chmod -R a+rX /app/package.json /app/LICENSE /app/examples
# A new volume takes its owner from the folder that it is mounted on.
RUN mkdir -p /party /parties/broker /parties/dso /parties/vpp-vpp1 /parties/vpp-vpp2 /parties/vpp-vpp3 /parties/data-center-dc1 \
  && chown -R 1000:1000 /party /parties
USER 1000:1000
ENTRYPOINT ["node", "/app/dist/orchestrator/cli/main.js"]
