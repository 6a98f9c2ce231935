FROM node:20-bookworm-slim

WORKDIR /app
COPY package.json package-lock.json .npmrc deno.json ./
COPY bin bin
# The launcher installs the packages, Deno among them.
RUN node bin/deno.mjs --version && npm cache clean --force
COPY agent agent
COPY src src
RUN install -d -o node -g node -m 700 /data /key

USER node
ENV AIRLEDGER_DATA_DIR=/data AIRLEDGER_CONSOLE_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080 15002
# Off loopback the console uses TLS, under the controller's own CA.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD NODE_EXTRA_CA_CERTS=/data/ca.pem node -e \
  "fetch('https://localhost:8080/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"
ENTRYPOINT ["node", "bin/airledger.mjs"]
CMD ["serve"]
