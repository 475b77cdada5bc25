# This file is not built in CI. From the root of a checkout:
#   docker build -f deploy/Dockerfile -t hopcache .
#   docker run -p 127.0.0.1:8080:8080 -v "$PWD/site:/site:ro" -v hopcache:/data hopcache
# The volume holds the signing key, so keep it. A seed needs --network host.

FROM node:22-slim AS build
WORKDIR /source
COPY . .
RUN npm ci --include=dev && npm pack --pack-destination /tmp

FROM node:22-slim
COPY --from=build /tmp/hopcache-*.tgz /tmp/
RUN npm install --global /tmp/hopcache-*.tgz && rm /tmp/hopcache-*.tgz && install -d -o node /data
USER node
WORKDIR /data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["hopcache"]
CMD ["serve", "/site", "--host", "0.0.0.0", "--trust-proxy", "1"]
